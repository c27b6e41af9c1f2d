"""Independent solutions, against which the checks compare a result.

They start from the raw numbers of a scenario, and share no physics with the models, `sim.engine` or `sim.theory`. A
formula that also exists there is repeated here on purpose, so that one mistake cannot appear on both sides of a check.
"""
