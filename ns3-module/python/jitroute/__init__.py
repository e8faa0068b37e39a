"""ns-3 with jitroute's routing protocols in it.

``ns`` is the ``ns3`` package's namespace, with ``LoadngHelper``, ``Loadng6Helper``, ``SacaHelper``,
``WavelanHelper`` and ``ReplayHelper`` added. ``trace`` connects a Python callable to one of their
trace sources.
"""

from jitroute._bindings import ns
from jitroute._rules import accept_rules as _accept_rules
from jitroute._tracing import trace

_accept_rules()

__all__ = ["ns", "trace"]
