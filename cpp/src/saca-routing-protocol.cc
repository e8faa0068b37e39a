// SPDX-License-Identifier: MIT

#include "ns3/saca-routing-protocol.h"

#include "attributes.h"
#include "host.h"
#include "measurements.h"

namespace ns3::saca
{

NS_OBJECT_ENSURE_REGISTERED(RoutingProtocol);

TypeId
RoutingProtocol::GetTypeId()
{
    static TypeId type = jitroute::AddSettings(TypeId("ns3::saca::RoutingProtocol")
                                                   .SetParent<AgentRouting>()
                                                   .SetGroupName("Jitroute")
                                                   .AddConstructor<RoutingProtocol>(),
                                               jitroute::ffi::Table::Saca);
    return type;
}

RoutingProtocol::RoutingProtocol()
    : AgentRouting(jitroute::Protocol::Saca)
{
}

RoutingProtocol::~RoutingProtocol() = default;

Time
RoutingProtocol::GetDelay()
{
    const auto* host = GetHost();
    if (!host)
    {
        throw std::logic_error("jitroute: GetDelay needs an installed protocol; "
                               "call it before Simulator::Destroy");
    }
    return NanoSeconds(host->GetRouter().node_delay());
}

void
RoutingProtocol::DoDispose()
{
    m_meters.clear();
    AgentRouting::DoDispose();
}

void
RoutingProtocol::NotifyPort(uint32_t interface, Ptr<NetDevice> device)
{
    // A meter stays while its interface is down, which may happen inside a trace that it hears.
    const Ptr<jitroute::LinkFeedback> meter = GetHost()->FindFeedback(interface);
    if (!device || !meter || !(m_meters.count(interface) > 0 || meter->StartMeasuring()))
    {
        return;
    }
    m_meters[interface] = meter;
    meter->TakeSample(); // Discarded: it is of the time before.
    GetHost()->Tell([&](auto& router, uint64_t now) {
        router.set_dcf(now, interface, ToRust(meter->GetTimings(router.model_packet_size())));
    });
}

void
RoutingProtocol::NotifyTimeout()
{
    GetHost()->Tell([this](auto& router, uint64_t now) {
        for (const auto& [interface, meter] : m_meters)
        {
            router.set_dcf(now, interface, ToRust(meter->GetTimings(router.model_packet_size())));
            router.add_mac_sample(now, interface, ToRust(meter->TakeSample()));
        }
    });
}

} // namespace ns3::saca
