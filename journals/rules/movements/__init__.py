"""The train journal: departures, arrivals and their corrections."""
