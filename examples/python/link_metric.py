"""A link metric of your own.

The centre of this grid is short of energy, so its links cost ten times as much, and the route
from corner to corner goes round it.

    .1  .2  .3
    .4  .5  .6
    .7  .8  .9
"""

from grid import Grid
from jitroute import ns

WEAK = "10.0.0.5"

loadng = ns.LoadngHelper()
loadng.SetLinkCostCallback(lambda local, neighbor: 10 if WEAK in (str(local), str(neighbor)) else 1)
grid = Grid(3, 3, loadng)

grid.send(0, 8, 3, start=1)
ns.Simulator.Stop(ns.Seconds(4))
ns.Simulator.Run()

for route in grid.nodes.Get(0).GetObject[ns.loadng.RoutingProtocol]().GetRoutes():
    print(f"to {route.destination} by {route.nextHop}: {route.hops} hops, cost {route.cost:g}")
ns.Simulator.Destroy()
