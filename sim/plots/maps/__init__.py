"""Maps and forecasts of swell on the globe."""
