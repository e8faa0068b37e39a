"""Watches a discovery along four radios in a row, and what follows when the last one leaves."""

from types import SimpleNamespace

from grid import Grid
from jitroute import ns, trace


def log(event: SimpleNamespace, text: str) -> None:
    print(f"{event.time:.4f} s node {event.node} {text}")


grid = Grid(4, 1, ns.LoadngHelper())
trace(grid.nodes, "Tx", lambda sent: log(sent, f"sends {sent.type} to {sent.neighbor}"))
trace(grid.nodes, "Discovery", lambda to: log(to, f"discovery of {to.destination} {to.stage}"))
trace(grid.nodes, "Drop", lambda drop: log(drop, f"drops a packet: {drop.reason}"))

grid.send(0, 3, 3, start=1)
ns.Simulator.Stop(ns.Seconds(2.5))
ns.Simulator.Run()

grid.nodes.Get(3).GetObject[ns.MobilityModel]().SetPosition(ns.Vector(5000, 0, 0))
ns.Simulator.Stop(ns.Seconds(2.5))
ns.Simulator.Run()
ns.Simulator.Destroy()
