// SPDX-License-Identifier: MIT

// Carrying out the agent's actions, and passing its events to the log and the trace sources.

#include "host.h"

#include "ns3/log.h"

#undef NS_LOG_APPEND_CONTEXT
#define NS_LOG_APPEND_CONTEXT std::clog << "[node " << m_node->GetId() << "] ";

namespace ns3::jitroute
{

NS_LOG_COMPONENT_DEFINE("Jitroute");

void
Host::Drain()
{
    // Sending can call back into this object; the outer loop then picks up what that adds.
    if (m_draining)
    {
        return;
    }
    m_draining = true;
    for (auto out = m_router->poll(); out.kind != ffi::OutputKind::Nothing; out = m_router->poll())
    {
        Carry(out);
    }
    m_draining = false;
    Rearm();
}

void
Host::Carry(const ffi::Output& output)
{
    switch (output.kind)
    {
    case ffi::OutputKind::Send:
        if (Port* port = FindPort(output.peer.interface))
        {
            const rust::Slice<const uint8_t> bytes = m_router->payload();
            port->Send(Create<Packet>(bytes.data(), bytes.size()),
                       Ipv4Address(output.peer.address));
        }
        break;
    case ffi::OutputKind::Forward:
    case ffi::OutputKind::Drop:
        Release(output);
        break;
    default:
        Report(output);
    }
}

void
Host::Release(const ffi::Output& output)
{
    const Held held = std::move(m_held.extract(output.packet).mapped());
    const bool forward = output.kind == ffi::OutputKind::Forward;
    Port* port = forward ? FindPort(output.peer.interface) : nullptr;
    if (!port)
    {
        ReportDrop(
            {held.packet, held.header, std::string(forward ? "interface-down" : output.label)});
        if (held.fail)
        {
            held.fail();
        }
        return;
    }
    Ptr<Ipv4Route> route = port->MakeRoute(held.header.GetSource(),
                                           held.header.GetDestination(),
                                           Ipv4Address(output.peer.address));
    if (held.forward.IsNull())
    {
        // Forwarding would spend a hop of the TTL, and FlowMonitor would count one.
        m_ipv4->SendWithHeader(held.packet->Copy(), held.header, route);
    }
    else
    {
        held.forward(route, held.packet, held.header);
    }
}

void
Host::ReportDrop(const DataDrop& drop) const
{
    NS_LOG_INFO("drops a packet from " << drop.header.GetSource() << " to "
                                       << drop.header.GetDestination() << ": " << drop.reason);
    m_owner.m_dropTrace(drop);
}

void
Host::Report(const ffi::Output& output) const
{
    // By far the most frequent event, and seldom watched.
    if (output.kind == ffi::OutputKind::MessageReceived && m_owner.m_rxTrace.IsEmpty() &&
        !g_log.IsEnabled(LOG_LOGIC))
    {
        return;
    }
    const std::string label(output.label);
    const Ipv4Address peer(output.peer.address);
    const Ipv4Address originator(output.originator);
    const Ipv4Address destination(output.destination);
    switch (output.kind)
    {
    case ffi::OutputKind::MessageSent:
        NS_LOG_DEBUG("sends " << label << " " << originator << " > " << destination << " to "
                              << peer);
        m_owner.m_txTrace({label, originator, destination, peer, output.generated});
        break;
    case ffi::OutputKind::MessageReceived:
        NS_LOG_LOGIC("hears " << label << " " << originator << " > " << destination << " from "
                              << peer);
        m_owner.m_rxTrace({label, originator, destination, peer, false});
        break;
    case ffi::OutputKind::ControlDropped:
        NS_LOG_DEBUG("drops a control message from " << peer << ": " << label);
        m_owner.m_controlDropTrace({peer, label});
        break;
    case ffi::OutputKind::JitterDrawn:
        NS_LOG_LOGIC("delays an RREQ of " << originator << " by " << output.nanos << "ns");
        m_owner.m_jitterTrace({originator, NanoSeconds(output.nanos)});
        break;
    case ffi::OutputKind::Discovery:
        NS_LOG_INFO("discovery of " << destination << " " << label);
        m_owner.m_discoveryTrace(
            {label, destination, NanoSeconds(output.nanos), output.hops, output.cost});
        break;
    case ffi::OutputKind::Route:
        NS_LOG_INFO("route to " << destination << " via " << peer << " " << label);
        m_owner.m_routeTrace(
            {label, destination, peer, output.peer.interface, output.hops, output.cost});
        break;
    default:
        break;
    }
}

} // namespace ns3::jitroute
