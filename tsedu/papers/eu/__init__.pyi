# The public names. lazy_loader imports each one when it is first used.
from .panel import air_panel as air_panel
from .procedure import printed_gradient as printed_gradient
from .procedure import procedure_one as procedure_one
from .section8_1 import air_per_head as air_per_head
from .section8_2 import rail_departures as rail_departures
from .section8_2 import rail_flows as rail_flows

__all__: list[str]
