"""reference_r meets the recorded results for the length methods, within their tolerances."""

import json

import numpy as np
import pytest

from fishstock.validation import RError

pytestmark = pytest.mark.r


@pytest.fixture
def cases(shared):
    """A file's cases as (arguments, expected, midpoints, counts, dates)."""

    def read(name):
        for case in json.loads((shared / "reference/length" / name).read_text())["cases"]:
            table = (None, None, None)
            if data := case.get("data"):
                lines = (shared / "data" / data["file"]).read_text().replace('"', "").split()
                header, *rows = (line.split(",") for line in lines)
                counts = np.array([[float(cell or 0) for cell in row[1:]] for row in rows])
                midpoints = data.get("midpoints") or [float(row[0]) for row in rows]
                if (chosen := case["args"].get("samples", "all")) != "all":
                    counts = counts[:, np.atleast_1d(chosen) - 1]
                table = np.array(midpoints), counts, data.get("dates") or header[1:]
            yield case["args"], case["expected"], *table

    return read


def assert_close(found, expected, names, rtol=1e-8, atol=1e-9):
    """`names` pairs R's with the recorded ones, as "ours=theirs" where they differ."""
    for name in names.split():
        ours, _, theirs = name.partition("=")
        wanted = np.array(expected[theirs or ours], dtype=float)
        np.testing.assert_allclose(found[ours], wanted, rtol, atol, err_msg=name)


def growth(args):
    return {"linf": args["Linf"], "k": args["K"]}


def test_length_weight(r, cases):
    for args, expected, *_ in cases("length_weight.json"):
        found = r("length_weight", size=args["length"], weight=args["weight"])
        assert_close(found, expected, " ".join(expected))


def test_restructuring(r, cases):
    for args, expected, _, counts, _ in cases("restructure.json"):
        found = r("restructure", counts=counts, window=args["MA"], square_root=args["addl.sqrt"])
        assert_close(
            found | {"scores": found["scores"].T}, expected, "scores=rcounts asp=ASP", 1e-9
        )


def elefan(r, args, midpoints, counts, dates):
    first = args.get("first_class", 1) - 1
    options = {"anchors": args.get("t_anchor"), "max_age": args["agemax"]}
    return r(
        "elefan",
        mid=midpoints[first:],
        counts=counts[first:],
        dates=dates,
        window=args["MA"],
        square_root=args["addl.sqrt"],
        amplitude=args["C"],
        phase=args["ts"],
        flagging=args["flagging.out"],
        **growth(args),
        **{name: value for name, value in options.items() if value is not None},
    )


def test_elefan_scores(r, cases):
    for args, expected, *table in cases("elefan_score.json"):
        assert_close(elefan(r, args, *table), expected, "rn=Rn asp=ASP", 1e-9)


def test_elefan_grids(r, cases):
    for args, expected, *table in cases("elefan_grid.json"):
        found = elefan(r, args, *table)
        assert_close(found, expected | expected["best"], "score linf=Linf k=K t_anchor", 1e-9)


def test_elefan_scores_no_lower_than_the_local_optimiser(r, cases):
    for args, expected, *table in cases("elefan_search.json"):
        assert (elefan(r, args, *table)["score"] >= np.array(expected["score"]) - 0.01).all()


def test_powell_wetherall(r, cases):
    for args, expected, midpoints, counts, _ in cases("powell_wetherall.json"):
        first, last = args["reg_int"]
        given = {"mid": midpoints, "count": counts.sum(axis=1), "first": first, "last": last}
        if "error" in expected:
            with pytest.raises(RError, match="slope"):
                r("powell_wetherall", **given)
        else:
            names = "cutoff=Lprime excess=Lmean_Lprime linf=Linf z_k=ZK"
            assert_close(r("powell_wetherall", **given), expected, names)


def test_mean_length_z(r, cases):
    for args, expected, midpoints, counts, _ in cases("z_beverton_holt.json"):
        first = list(midpoints).index(args["Lprime_tprime"]) + 1
        z = r("mean_length_z", mid=midpoints, count=counts.sum(axis=1), first=first, **growth(args))
        assert z == pytest.approx(expected["Z"], rel=1e-8)


def test_natural_mortality(r, cases):
    names = "pauly=Pauly_Linf then_growth=Then_growth then_age=Then_tmax"
    for args, expected, *_ in cases("natural_mortality.json"):
        others = {"temperature": args["temp"], "tmax": args["tmax"], "schooling": args["schooling"]}
        found = r("natural_mortality", **growth(args), **others)
        assert_close(found, expected, f"{names} hoenig_joint=Hoenig_joint", 0, 5e-4)
        assert_close(found, expected, "hoenig_fish=Hoenig_fish", 0, 5e-4)


@pytest.mark.parametrize("name", ["catch_curve.json", "catch_curve_auto.json"])
def test_catch_curve(r, cases, name):
    for args, expected, midpoints, counts, _ in cases(name):
        given = {"mid": midpoints, "count": counts.sum(axis=1), "t0": args["t0"], **growth(args)}
        given |= {"classes": args.get("reg_int"), "min_count": args.get("min_count", 5)}
        if "error" in expected:
            with pytest.raises(RError, match="fewer than 3"):
                r("catch_curve", **given)
            continue
        found = r("catch_curve", **given)
        wanted = {"z": [expected["Z"], *expected["ci95"]], "classes": args.get("reg_int")}
        wanted |= {"selection_lengths": [expected.get(f"L{share}") for share in (50, 75, 95)]}
        names = "classes=reg_int" if "reg_int" in expected else "age=t_mid y=lnC_dt se intercept"
        ogive = " selection_lengths" if args.get("calc_ogive") else ""
        assert_close(found, expected | wanted, f"z r2 {names}{ogive}")


def test_growth_indices_and_gulland(r, cases):
    for args, expected, *_ in cases("derived.json"):
        found = r("growth_indices", **growth(args))
        found |= r("gulland", z=args["Z"], m=args["M"], catch=args["Y"])
        names = "t0 phi_prime f=F e=E u=U annual_stock=P biomass=B msy=MSY"
        assert_close(found, expected, names, 1e-9)


def test_vpa(r, cases):
    for args, expected, midpoints, counts, _ in cases("vpa.json"):
        jones, terminal_e = args["analysis_type"] == "CA", args["terminalE"]
        found = r(
            "length_vpa",
            mid=midpoints,
            count=counts.sum(axis=1) * args["catch_corFac"],
            m=args["M"],
            terminal_f=args["terminalF"] or args["M"] * terminal_e / (1 - terminal_e),
            jones=jones,
            last=args["merge_from_class"] or len(midpoints),
            **{name: args[name] for name in ("a", "b", "plus_group")},
            **growth(args),
        )
        found["biomass"] /= 1000
        names = "survivors mean_number natural_losses mean_weight biomass=biomass_div_1000"
        assert_close(found, expected, names, 1e-8 if jones else 5e-4)
        assert_close(found, expected, "f=F", 1e-8, 1e-9 if jones else 2e-4)


def test_yield_per_recruit(r, cases):
    points = "f_max=Fmax f_01=F01 f_05=F05 e_max=Emax e_01=E01 e_05=E05"
    for args, expected, *_ in cases("ypr_exact.json"):
        given = {name.lower(): value for name, value in args.items() if value is not None}
        found = r("yield_per_recruit", **given)
        assert_close(found, expected, f"yield=Y_R biomass=B_R {points}", 1e-6)
