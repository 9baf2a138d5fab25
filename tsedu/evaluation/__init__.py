"""Testing forecasts on data that the model has not seen."""
