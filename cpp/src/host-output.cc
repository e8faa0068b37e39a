// SPDX-License-Identifier: MIT

// Carrying out the agent's actions, and passing its events to the log and the trace sources.

#include "host.h"

#include "ns3/log.h"

#undef NS_LOG_APPEND_CONTEXT
#define NS_LOG_APPEND_CONTEXT std::clog << "[node " << m_node->GetId() << "] ";

namespace ns3::jitroute
{

NS_LOG_COMPONENT_DEFINE("Jitroute");

template <typename Version>
void
Host<Version>::Drain()
{
    // Sending can call back into this object; the outer loop then picks up what that adds.
    if (m_draining)
    {
        return;
    }
    m_draining = true;
    const uint64_t now = NowNanos();
    for (auto out = m_router->poll(now); out.kind != ffi::OutputKind::Nothing;
         out = m_router->poll(now))
    {
        Carry(out);
    }
    m_draining = false;
    Rearm();
}

template <typename Version>
void
Host<Version>::Carry(const ffi::Output& output)
{
    switch (output.kind)
    {
    case ffi::OutputKind::Send:
        if (Port<Version>* port = FindPort(output.peer.interface))
        {
            port->Send(m_router->payload(), S::FromRust(output.peer.address));
        }
        break;
    case ffi::OutputKind::Forward:
    case ffi::OutputKind::Drop:
        Release(output);
        break;
    case ffi::OutputKind::Recall:
        if (ffi::Link link; m_router->find_link(output.peer, link))
        {
            if (const Ptr<LinkFeedback> feedback = FindFeedback(output.peer.interface))
            {
                feedback->Recall(FromRust(link));
            }
        }
        break;
    case ffi::OutputKind::Warning:
        GiveWarnings();
        break;
    case ffi::OutputKind::TakePrefix:
        if constexpr (std::is_same_v<Version, Version6>)
        {
            const Ipv6Prefix length(64);
            const Ipv6Address own = Ipv6Address::MakeAutoconfiguredAddress(
                m_ip->GetNetDevice(output.peer.interface)->GetAddress(),
                S::FromRust(output.peer.address).CombinePrefix(length));
            m_ip->AddAddress(output.peer.interface, {own, length});
        }
        break;
    case ffi::OutputKind::Request:
        Consult();
        break;
    default:
        Report(output);
    }
}

template <typename Version>
void
Host<Version>::Release(const ffi::Output& output)
{
    const Held held = std::move(m_held.extract(output.packet).mapped());
    const bool forward = output.kind == ffi::OutputKind::Forward;
    Port<Version>* port = forward ? FindPort(output.peer.interface) : nullptr;
    if (!port)
    {
        return Discard(held, std::string(forward ? "interface-down" : output.label));
    }
    const auto route = port->MakeRoute(held.header.GetSource(),
                                       held.header.GetDestination(),
                                       S::FromRust(output.peer.address));
    if (held.forward.IsNull())
    {
        S::Send(*m_ip, route, held.packet->Copy(), held.header);
    }
    else
    {
        S::Forward(held.forward, route, held.packet, held.header);
    }
}

template <typename Version>
void
Host<Version>::Discard(const Held& held, std::string reason) const
{
    NS_LOG_INFO("drops a packet from " << held.header.GetSource() << " to "
                                       << held.header.GetDestination() << ": " << reason);
    m_owner.m_dropTrace({held.packet, held.header, std::move(reason)});
    if (held.fail)
    {
        held.fail();
    }
}

template <typename Version>
void
Host<Version>::Report(const ffi::Output& output) const
{
    // By far the most frequent event, and seldom watched.
    if (output.kind == ffi::OutputKind::MessageReceived && m_owner.m_rxTrace.IsEmpty() &&
        !g_log.IsEnabled(LOG_LOGIC))
    {
        return;
    }
    const std::string label(output.label);
    const IpAddress peer = S::FromRust(output.peer.address);
    const IpAddress originator = S::FromRust(output.originator);
    const IpAddress destination = S::FromRust(output.destination);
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

template class Host<Version4>;
template class Host<Version6>;

} // namespace ns3::jitroute
