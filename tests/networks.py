"""Seeded random networks with every feature, as the dictionaries that `Network.model_validate` takes."""

import lotsizing as ls
from tests.chains import Draws, random_model


def random_network(seed, *, echelons=3, periods=3, lot=2, rules=True, curves=False, sourcing=False, whole=False):
    """A network of up to `echelons` and `periods`, with whole demands of up to `lot`. Some have no plan.

    `sourcing` adds alternatives, lost sales, cover, shelf life, negative stock and waived setups. With `whole`, every
    release is a whole number.
    """
    draw = Draws(seed, periods, lot, rules, curves)
    draw.periods = draw.whole(max(1, periods - 1), periods)
    count = draw.whole(min(2, echelons), echelons)
    resources = [_resource(draw, number, count) for number in range(draw.whole(0, 2))]
    listed, names = [], [f"stage {row + 1}" for row in range(count)]
    for row in range(count):
        echelon = draw.echelon(row, last=row >= count - 2)
        inbound = echelon.pop("transport" if row else "production")
        kind = _connect(draw, inbound, names[:row], resources)
        listed.append(echelon | {kind: inbound})
        if sourcing and draw.chance(0.3):
            other = draw.echelon(0, last=False)["production"] | {"name": "other"}
            listed[-1]["alternatives"] = [other | {"kind": _connect(draw, other, names[:row], resources)}]
    ways = [way for echelon in listed for way in routes_into(echelon)]
    suppliers = {name for way in ways for name in takes(way)}
    for echelon in listed:
        if echelon["name"] in suppliers:
            echelon.pop("backlog", None)
        if sourcing:
            _state_rules(draw, echelon, echelon["name"] in suppliers)
    for way in ways if whole else ():
        way.setdefault("multiple", 1)
    draw.rng.shuffle(listed)
    return {"kind": "network", "periods": draw.periods, "echelons": listed, "resources": resources}


def random_monday(seed, **options):
    """A `random_network` with any stock at every level, in which all demand may wait or be lost. It has a plan."""
    model = random_network(seed, **options)
    draw = Draws(seed + 1, model["periods"], 1, False, False)
    draw.periods = model["periods"]
    suppliers = {name for echelon in model["echelons"] for way in routes_into(echelon) for name in takes(way)}
    for echelon in model["echelons"]:
        routes_into(echelon)[0].pop("firm", None)
        echelon["storage"] = {"cost": draw.money(4), "initial": draw.whole(0, options.get("lot", 2))}
        echelon.pop("backlog", None)
        if echelon["name"] not in suppliers and draw.chance(0.7):
            echelon["backlog"] = {"cost": draw.money(12), "allow_final": True}
        else:
            echelon["lost_sales"] = draw.money(40)
    return model


def random_sourced_chain(seed, *, planar=False, **options):
    """`random_model` with the fields of `sourcing`. With `planar`, only its last echelon has a second source."""
    model = random_model(seed, **options)
    draw = Draws(seed + 1000, model["periods"], options.get("lot", 3), options.get("rules", False), False)
    draw.periods, last = model["periods"], model["echelons"][-1]
    for row, echelon in enumerate(model["echelons"]):
        if draw.chance(0.5 if echelon is last else 0.2 * (not planar)):
            other = draw.echelon(0, last=False)["production"] | {"name": "other", "kind": "production"}
            if planar:
                other.pop("multiple", None)
            elif row and draw.chance(0.4):
                other |= {"kind": "transport", "origin": model["echelons"][draw.whole(0, row - 1)]["name"]}
            echelon["alternatives"] = [other]
        _state_rules(draw, echelon, echelon is not last)
        if planar and (echelon is not last or "alternatives" in echelon):
            echelon.pop("lost_sales", None)
    return model


def random_tree(seed, *, echelons=6, periods=8, bill=False):
    """A distribution tree, or a `bill` with shared parts, with setups and unit costs that vary and no limit or rule."""
    draw, listed = Draws(seed, periods, 20, False, False), []
    draw.periods = periods
    for row in range(echelons):
        way = {"cost": {"setup": draw.series(20, 300), "unit": draw.money(2)}}
        earlier = [f"stage {each + 1}" for each in range(row)]
        if earlier and bill:
            way["inputs"] = {name: draw.whole(1, 3) for name in draw.rng.choice(earlier, 2).tolist()}
        elif earlier:
            way["origin"] = earlier[draw.whole(0, row // 2)]
        demand = draw.series(1, 20, zeros=0.2) if row >= echelons // 2 else 0
        echelon = {
            "name": f"stage {row + 1}",
            "storage": {"cost": draw.whole(1, 10 * (row + 1)) / 10},
            "demand": demand,
        }
        listed.append(echelon | {"transport" if "origin" in way else "production": way})
    return {"kind": "network", "periods": periods, "echelons": listed}


def random_items(seed, *, items=4, periods=6, rules=False):
    """Items that share one or two tight machines. With `rules` they have any feature, and some are lines of two."""
    draw, listed = Draws(seed, periods, 9, rules, False), []
    draw.periods, machines = periods, []
    for number in range(draw.whole(1, 2)):
        hours = draw.series(6 * items, 14 * items)
        overtime = {"kind": "tiers", "breaks": [7 * items], "prices": [draw.whole(0, 1), draw.whole(2, 30)]}
        cost = draw.cost(20, 3) if rules and draw.chance(0.5) else overtime
        limits = ({"capacity": hours}, {"cost": cost}, {"capacity": hours, "cost": cost})[draw.whole(0, 2)]
        machines.append({"name": f"machine {number + 1}"} | limits)
    for row in range(items):
        if rules:
            echelon = draw.echelon(0, last=True)
            if row % 2 and draw.chance(0.5):
                listed[-1].pop("backlog", None)
                echelon["production"]["inputs"] = {listed[-1]["name"]: 1}
        else:
            way = {"cost": {"setup": draw.series(0, 80), "unit": draw.money(2)}, "lead_time": draw.whole(0, 1)}
            storage = {"cost": draw.money(3), "initial": draw.whole(9, 14), "safety_stock": draw.series(0, 2)}
            way |= draw.some(firm=(0.2, {2: draw.whole(0, 9)}))
            echelon = {"production": way, "storage": storage, "demand": draw.series(1, 7, zeros=0.2)}
        echelon["production"]["uses"] = {
            each["name"]: {
                "unit": draw.whole(1, 2),
                "setup": draw.whole(0, 4) * (not each.get("cost", {}).get("all_units")),
            }
            for each in machines
            if each is machines[0] or draw.chance(0.6)
        }
        listed.append(echelon | {"name": f"item {row + 1}"})
    return {"kind": "network", "periods": periods, "echelons": listed, "resources": machines}


def built(model):
    """The chain or network that a dictionary describes."""
    return (ls.Network if "kind" in model else ls.SupplyChain).model_validate(model)


def as_network(chain):
    """The dictionary of a chain, as that of a network."""
    echelons = []
    for row, echelon in enumerate(chain["echelons"]):
        origin = {"origin": chain["echelons"][row - 1]["name"]} if row else {}
        kind = "transport" if row else "production"
        echelons.append(echelon | {kind: echelon.get(kind, {}) | origin})
    return chain | {"kind": "network", "echelons": echelons}


def routes_into(echelon):
    return [echelon.get("production", echelon.get("transport")), *echelon.get("alternatives", ())]


def takes(way):
    return {way["origin"]: 1} if "origin" in way else way.get("inputs", {})


def _resource(draw, number, users):
    most = draw.series(draw.lot, 3 * draw.lot * users)
    return {"name": f"machine {number + 1}"} | draw.some(capacity=(0.6, most), cost=(0.6, draw.cost(20, 3)))


def _connect(draw, way, earlier, resources):
    """Give `way` its inputs or origin and its uses, and say which kind it then is."""
    for resource in resources:
        if draw.chance(0.6):
            falls = resource.get("cost", {}).get("all_units")
            use = {"unit": draw.whole(0, 2)} | draw.some(setup=(0.4 * (not falls), draw.series(1, 2)))
            way.setdefault("uses", {})[resource["name"]] = use
    if earlier and draw.chance(0.4):
        way["origin"] = earlier[draw.whole(0, len(earlier) - 1)]
        return "transport"
    way["inputs"] = {name: draw.whole(1, 2) for name in earlier if draw.chance(min(0.6, 2 / len(earlier)))}
    return "production"


def _state_rules(draw, echelon, supplies):
    echelon["storage"] |= draw.some(
        cover=(0.2, draw.whole(1, 2)),
        shelf_life=(0.25 * (not supplies), draw.whole(1, 3)),
        initial=(0.15, -draw.whole(1, draw.lot)),
    )
    echelon |= draw.some(lost_sales=(0.35 * ("backlog" not in echelon), draw.money(25)))
    for way in filter(None, routes_into(echelon)):
        if "kind" not in way["cost"] and "setup" in way["cost"] and draw.chance(0.4):
            way["cost"]["free_from"] = draw.series(2, 3 * draw.lot)
