"""A model as smaller ones that no change of a capacity could tie together."""

from lotsizing.model import Model, validated


def independent(model: Model) -> list[Model]:
    """The sets of echelons that share no supply and no resource, each with its resources."""
    count, resources = len(model.echelons), model._resources
    positions = {resource.name: count + row for row, resource in enumerate(resources)}
    leader = list(range(count + len(resources)))

    def leader_of(node: int) -> int:
        while leader[node] != node:
            leader[node] = leader[leader[node]]
            node = leader[node]
        return node

    for route in model._routes:
        for other in [source for source, _ in route.inputs] + [positions[name] for name in route.inbound.uses]:
            leader[leader_of(other)] = leader_of(route.echelon)
    parts: dict[int, dict[str, list[object]]] = {}
    for node, member in enumerate([*model.echelons, *resources]):
        part = parts.setdefault(leader_of(node), {"echelons": [], "resources": []})
        part["echelons" if node < count else "resources"].append(member)
    if len(parts) == 1:
        return [model]
    shared = {field: getattr(model, field) for field in ("periods", "allow_shortages", "hold_in_transit")}
    return [validated({"kind": "network"} | shared | part) for part in parts.values() if part["echelons"]]
