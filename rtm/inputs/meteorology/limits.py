"""Limits of variables in any format. They lie beyond all weather, and catch fill values and wrong units."""

from rtm.inputs.meteorology.archive import Variable

WIND = Variable("m s-1", -200, 200, layered=True)
TEMPERATURE = Variable("K", 140, 350, layered=True)
PRESSURE = Variable("Pa", 1, 1.15e5, layered=True)
VAPOUR = Variable("kg kg-1", 0, 0.08, 1e-4, layered=True)
CONDENSATE = Variable("kg kg-1", 0, 0.05, 1e-5, layered=True)
SHARE = Variable("1", 0, 1, 0.01)
STATIC_SHARE = SHARE._replace(static=True)
LAYERED_SHARE = SHARE._replace(layered=True)
SURFACE_WIND = Variable("m s-1", -150, 150)
SURFACE_TEMPERATURE = Variable("K", 160, 380)
FRICTION_VELOCITY = Variable("m s-1", 0, 10, 1e-3)
HEAT_FLUX = Variable("W m-2", -3000, 3000)
DEPTH = Variable("m", 0, 12e3, 1)
SUNSHINE = Variable("W m-2", 0, 1600, 1)
ROUGHNESS = Variable("m", 0, 20, 1e-3, may_be_undefined=True)
LEAF_AREA = Variable("1", 0, 20, 0.01, may_be_undefined=True)  # on water and glaciers
TERRAIN = Variable("m", -500, 9000, static=True)
CATEGORY = Variable("1", 0, 100, 0.01, static=True)
