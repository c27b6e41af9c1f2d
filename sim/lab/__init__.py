"""``wavefield lab``: a live page whose sliders change a scenario. The page only draws what the model has sampled.

A `Bench` is a scenario with its sliders, and a *stop* is one of the discrete positions of a slider. For each set of
stops the server sends a `Sample` of the waves. The package ``kinds`` holds everything that depends on the kind.
The package ``basin`` is the one tab that shows waves from above.
"""
