# The public names. lazy_loader imports each one when it is first used.
from .case_study import correlations as correlations
from .case_study import forecasts as forecasts
from .case_study import model as model
from .case_study import prices_to_august_1982 as prices_to_august_1982
from .case_study import process as process

__all__: list[str]
