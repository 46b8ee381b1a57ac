from fishstock_gulland import model
from fishstock_length import growth
from fishstock_length.exploitation import exploitation
from tests.plugins.length.cases import agree, each_case


@each_case("derived")
def test_derived_quantities(case):
    linf, k, a, b, z, m, y = (case["args"][name] for name in ("Linf", "K", "a", "b", "Z", "M", "Y"))
    winf, (f, e) = growth.asymptotic_weight(linf, a, b), exploitation(z, m)
    biomass = model.standing_stock(y, f)
    found = {"t0": growth.pauly_t0(linf, k), "phi_prime": growth.phi_prime(linf, k), "Winf": winf}
    found |= {"phi": growth.phi(winf, k), "F": f, "E": e, "U": model.exploitation_rate(f, z)}
    found |= {"P": model.annual_stock(y, f, z), "B": biomass}
    agree(found | {"MSY": model.gulland_msy(z, biomass)}, case["expected"], 1e-9)
