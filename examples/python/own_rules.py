"""Flooding rules of your own.

A relay waits longer the less energy it has left, and stays silent if it has heard three copies by
then. The route from .4 to .6 thus takes the fullest relay, .8.

    .1  .2  .3
    .4  .5  .6
    .7  .8  .9
"""

from grid import Grid
from jitroute import ns

ENERGY_LEFT = [0.5, 0.5, 0.5, 0.5, 0.05, 0.5, 0.5, 0.9, 0.5]

loadng = ns.LoadngHelper()
loadng.SetJitterCallback(lambda request: request.wait * (1 - ENERGY_LEFT[request.node]))
loadng.SetForwardCallback(lambda request: request.copies < 3)
grid = Grid(3, 3, loadng)
loadng.AssignStreams(grid.nodes, 0)

grid.send(3, 5, 3, start=1)
ns.Simulator.Stop(ns.Seconds(4))
ns.Simulator.Run()

for route in grid.nodes.Get(3).GetObject[ns.loadng.RoutingProtocol]().GetRoutes():
    print(f"to {route.destination} by {route.nextHop}")
print("silent relays:", loadng.GetCounter(grid.nodes, "control-dropped.filtered"))
ns.Simulator.Destroy()
