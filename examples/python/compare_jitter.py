"""The same six route discoveries across a grid of 36 radios, under four kinds of jitter."""

from grid import Grid
from jitroute import ns

print("jitter              delivered  RREQs  RREPs")
for jitter in ["none", "uniform:100ms", "window:50ms..100ms", "compensated:50ms"]:
    loadng = ns.LoadngHelper()
    loadng.Set("Jitter", ns.StringValue(jitter))
    grid = Grid(6, 6, loadng)
    loadng.AssignStreams(grid.nodes, 0)

    receivers = [grid.send(source, 35 - source, 1, start=1 + 2 * source) for source in range(6)]
    ns.Simulator.Stop(ns.Seconds(30))
    ns.Simulator.Run()

    delivered = sum(receiver.GetReceived() for receiver in receivers)
    requests = loadng.GetCounter(grid.nodes, "sent.RREQ")
    replies = loadng.GetCounter(grid.nodes, "sent.RREP")
    print(f"{jitter:20}{delivered:9}{requests:7}{replies:7}")
    ns.Simulator.Destroy()
