import sys

from numba.core.caching import FunctionCache

from fishstock.core.numba_kernel import kernel


def test_numbas_own_cache_takes_over_if_ours_cannot_be_loaded(monkeypatch):
    def twice(x):
        return 2 * x

    assert type(kernel(twice)._cache) is not FunctionCache
    monkeypatch.setitem(sys.modules, "fishstock.core.kernel_cache", None)
    assert type(kernel(twice)._cache) is FunctionCache
