from hypothesis import given
from hypothesis import strategies as st

from fishstock.report.paging import LEAST_STRETCH, MOST_STRETCH, Piece, paginate

pieces = st.builds(Piece, st.floats(1, 120), st.sampled_from([0, 48, 96]), st.booleans())


@given(st.lists(pieces, min_size=1, max_size=40))
def test_every_piece_is_placed_in_order_and_no_page_overflows(items):
    pages = paginate(items, 260)
    assert [place for page, _ in pages for place in page] == list(range(len(items)))
    for page, stretch in pages:
        assert LEAST_STRETCH - 1e-9 <= stretch <= MOST_STRETCH
        assert sum(items[i].fixed + stretch * items[i].elastic for i in page) <= 260 + 1e-6


def test_figures_shrink_rather_than_leave_a_scrap_for_the_next_page():
    ((page, stretch),) = paginate([Piece(10, 50), Piece(10, 50), Piece(135), Piece(15)], 260)
    assert (len(page), stretch) == (4, 0.9)


def test_a_heading_stays_with_what_follows():
    items = [Piece(240), Piece(10, keep_with_next=True), Piece(240)]
    assert [list(page) for page, _ in paginate(items, 260)] == [[0], [1, 2]]
