"""Box-Jenkins models: the process, its estimation, its checks and its forecasts."""
