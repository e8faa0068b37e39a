"""ns-3 with jitroute's routing protocols in it.

``ns`` is the ``ns3`` package's namespace, with ``LoadngHelper``, ``Loadng6Helper``, ``SacaHelper``
and ``WavelanHelper`` added. ``trace`` connects a Python callable to one of their trace sources.
"""

from jitroute._bindings import ns
from jitroute._tracing import trace

__all__ = ["ns", "trace"]
