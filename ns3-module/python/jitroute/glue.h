// SPDX-License-Identifier: MIT

// What the Python package cannot say through cppyy alone. It is compiled on import.

#include "ns3/loadng-routing-protocol.h"
#include "ns3/node.h"
#include "ns3/wavelan-net-device.h"

#include <functional>

namespace jitroute_glue
{

/// Returns the node's IPv4 protocol, or null.
inline ns3::jitroute::AgentRouting*
FindProtocol(ns3::Ptr<ns3::Node> node)
{
    return ns3::PeekPointer(node->GetObject<ns3::jitroute::AgentRouting>());
}

/// Returns the node's IPv6 protocol, or null.
inline ns3::loadng6::RoutingProtocol*
FindProtocol6(ns3::Ptr<ns3::Node> node)
{
    return ns3::PeekPointer(node->GetObject<ns3::loadng6::RoutingProtocol>());
}

/// Returns the device as a WaveLAN one, or null.
inline ns3::WavelanNetDevice*
FindWavelan(ns3::Ptr<ns3::NetDevice> device)
{
    return dynamic_cast<ns3::WavelanNetDevice*>(ns3::PeekPointer(device));
}

/// Connects `sink` to a trace source that passes an `Event`. It gets the event's address, because
/// cppyy garbles a reference to an instance of a template.
template <typename Event>
bool
Connect(ns3::ObjectBase& source, const std::string& name, std::function<void(uintptr_t)> sink)
{
    const auto pass = [sink](const Event& event) { sink(reinterpret_cast<uintptr_t>(&event)); };
    return source.TraceConnectWithoutContext(name, ns3::Callback<void, const Event&>(pass));
}

/// Gives a helper or a protocol a jitter callback that takes an address, for the same reason.
template <typename Owner>
void
SetJitterCallback(Owner& owner, std::function<double(uintptr_t)> seconds)
{
    owner.SetJitterCallback([seconds](const auto& request) {
        return ns3::Seconds(seconds(reinterpret_cast<uintptr_t>(&request)));
    });
}

/// The same for the forward callback.
template <typename Owner>
void
SetForwardCallback(Owner& owner, std::function<bool(uintptr_t)> sends)
{
    owner.SetForwardCallback(
        [sends](const auto& request) { return sends(reinterpret_cast<uintptr_t>(&request)); });
}

} // namespace jitroute_glue
