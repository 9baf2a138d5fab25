# The public names. lazy_loader imports each one when it is first used.
from .chapter1 import printed_anova as printed_anova
from .chapter1 import printed_statistics as printed_statistics
from .chapter1 import swapped_anova as swapped_anova
from .chapter5 import chapter5_table as chapter5_table
from .chapter5 import thesis_model as thesis_model
from .chapter5b_estimation import thesis_grid as thesis_grid

__all__: list[str]
