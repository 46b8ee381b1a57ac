"""The study file and its data, in a temporary folder. They are all the state of the app."""
