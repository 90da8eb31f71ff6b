"""The columns of a network's tables, in the order in which they are written, and what each is for."""

_PERIOD = "Leave it empty. A further row with a period changes the cells that it fills, in that period only."
_PLACE = {
    "location": "Leave it empty to mean wherever the item is made.",
    "supplier": "Leave it empty, unless the row is about that supplier's row of items.",
}
_TRUCKS = {
    "batch size": "The load of one truck or container.",
    "batch cost": "The cost of each truck or container that is begun.",
    "exponent": "Below 1 for economies of scale: the unit cost is paid on the quantity to this power.",
}
RARE = {
    f"{cost} {heading}": f"As the {heading}, for the {cost} cost."
    for cost in ("holding", "backlog")
    for heading in ("setup cost", "free from", *_TRUCKS)
} | {
    "constant demand": "Demand that is the same in every period, in place of rows of demand.",
    "constant receipts": "Receipts that are the same in every period, in place of rows of receipts.",
}
"""The columns of items that the starter workbook leaves out."""
COLUMNS = {
    "items": {
        "item": "A product, a part or a material. It has a row for each location that keeps it.",
        "location": "Where it is kept. With one site, leave the column out.",
        "source": "The location that it is shipped from. Empty: it is made or bought here.",
        "supplier": "Names a further row for the same item and location: a second way to get it, on its own terms.",
        "period": _PERIOD,
        "unit": "What it is counted in, such as pcs or kg. Pieces are planned whole.",
        "setup cost": "The cost of each order, production run or shipment.",
        "unit cost": "The cost of each unit ordered, made or shipped.",
        "free from": "From this quantity on, the setup cost is waived.",
        "holding cost": "The cost of one unit in stock at the end of one period.",
        "lead time": "Whole periods from an order to its arrival.",
        "capacity": "The most that can be ordered, made or shipped in one period. Empty: no limit.",
        "min lot": "The smallest order.",
        "multiple": "Orders are whole multiples of this.",
        "initial stock": "The stock before the first period. Negative if it is owed.",
        "safety stock": "The least stock at the end of each period.",
        "final stock": "The least stock after the last period.",
        "storage capacity": "The most stock at the end of a period. Empty: no limit.",
        "cover": "Keep the demand of this many following periods in stock.",
        "shelf life": "The periods that it keeps, counting the one of its arrival.",
        "backlog cost": "Lets demand be served late, at this cost a unit and period.",
        "lost sales cost": "Lets demand be given up, at this cost a unit.",
        "allow final": "With yes, demand may still be waiting after the last period.",
        "below safety cost": "Makes the safety stock a target, at this cost a unit below it and period.",
        "order days": "The days of the week on which it can be ordered, such as Tue Fri. Empty: any.",
        **_TRUCKS,
        **RARE,
    },
    "bom": {
        "item": "What is made.",
        **_PLACE,
        "component": "An item that it takes, from the stock at the same location.",
        "quantity": "How much of the component one unit takes.",
        "scrap": "A share such as 5%, by which the quantity is raised.",
        "yield": "A share such as 95%, by which the quantity is divided.",
    },
    "routing": {
        "item": "What is made, or with a location also what is shipped there.",
        **_PLACE,
        "resource": "A resource that it needs.",
        "period": _PERIOD,
        "time per unit": "What each unit takes of it, in the unit of the resource's capacity.",
        "setup time": "What each run takes of it, whatever its size.",
        "family": "Items of one family follow each other without a changeover. Empty: it is a family by itself.",
    },
    "resources": {
        "resource": "A machine, a team, a truck or a supplier's terms, which items share.",
        "period": _PERIOD,
        "capacity": "What it can do in one period, in hours or any other unit. Empty: no limit.",
        "overtime": "How much more may be used.",
        "overtime cost": "The extra cost of each unit of overtime.",
        "setup cost": "The cost of using it at all in a period, such as a joint order fee.",
        "unit cost": "The cost of each unit that is used.",
        "free from": "From this load on, the setup cost is waived.",
        **_TRUCKS,
        "minimum": "The least load in a period in which it is used at all, such as a minimum order value.",
        "carry over": "With yes, a period begins with the family that ran last.",
        "set up for": "The family that the first period begins with.",
    },
    "changeovers": {
        "resource": "What is changed from one family to another.",
        "from": "The family that ran before. Empty: any.",
        "to": "The family that runs next. Empty: any.",
        "time": "What the change takes of the resource, in the unit of its capacity.",
        "cost": "What the change costs.",
    },
    "demand": {
        "item": "What is asked for.",
        "location": "Where it is asked for.",
        "period": "A number, a week, a month or a date. The plan has the periods of this table.",
        "demand": "How much. The periods may also run across, with a column each.",
    },
    "receipts": {
        "item": "What is already ordered or on the way. It arrives free of charge.",
        "location": "Where it arrives.",
        "period": "When it arrives: one of the periods of the demand.",
        "quantity": "How much.",
    },
    "price breaks": {
        "item": "What the prices are for, unless they are a resource's.",
        **_PLACE,
        "resource": "The resource on whose load the prices are paid.",
        "cost": "Leave it empty for the price of an order. Else holding or backlog.",
        "tier": "Numbers the rows of a price list that changes by period.",
        "period": _PERIOD,
        "from quantity": "The quantity from which the price holds. The first is 0.",
        "unit cost": "The price.",
        "all units": "With yes, the whole order pays the price. With no, only the units past the break do.",
    },
    "firm orders": {
        "item": "What is to be ordered, made or shipped, whatever the plan would rather do.",
        **_PLACE,
        "period": "When it is released.",
        "quantity": "How much. 0 forbids an order.",
    },
    "beyond": {
        "series": "What is known for the time after the last period, such as flour.receipts. Only a roll uses it.",
        "period": "A later period; or usual, for each value of a cycle in turn; or overdue.",
        "value": "How much.",
    },
    "settings": {
        "setting": "name, allow shortages, hold in transit, or an option for reading the demand, such as bucket.",
        "value": "Its value.",
    },
    "periods": {
        "number": "What the other tables call the period.",
        "period": "Its label in a plan.",
        "kind": "What the label is: text, a number, a date or a span of time.",
    },
}
OPTIONAL = ("changeovers", "price breaks", "firm orders", "beyond", "settings", "periods")
"""The tables that are written only where they have rows."""
USUAL = {
    "items": ["item"],
    "bom": ["item", "component", "quantity"],
    "routing": ["item", "resource", "time per unit", "setup time"],
    "resources": ["resource", "capacity"],
    "demand": ["item", "period", "demand"],
    "receipts": ["item", "period", "quantity"],
    "price breaks": ["from quantity", "unit cost"],
    "firm orders": ["item", "period", "quantity"],
    "changeovers": ["resource", "to", "time", "cost"],
    "beyond": ["series", "period", "value"],
    "settings": ["setting", "value"],
    "periods": ["number", "period", "kind"],
}
"""The columns that are written even if they are empty."""
