# The public names. lazy_loader imports each one when it is first used.
from .memo import appendix_table as appendix_table
from .memo import gdp_levels as gdp_levels
from .memo import memo_step as memo_step
from .memo import printed_correlations as printed_correlations
from .memo import printed_values as printed_values
from .memo import regression_pacf as regression_pacf
from .memo import simulated_freight as simulated_freight

__all__: list[str]
