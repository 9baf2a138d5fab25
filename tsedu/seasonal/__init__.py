"""Measuring, removing and forecasting a season without an ARIMA model."""
