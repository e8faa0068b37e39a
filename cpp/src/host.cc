// SPDX-License-Identifier: MIT

// The host's life, and its interfaces.

#include "host.h"

#include "devices.h"
#include "measurements.h"

#include <iostream>

namespace ns3::jitroute
{
namespace
{

std::set<std::string> g_adviceGiven;

void
ForgetAdvice()
{
    g_adviceGiven.clear();
}

} // namespace

void
Warn(const std::string& advice)
{
    if (g_adviceGiven.empty())
    {
        Simulator::ScheduleDestroy(&ForgetAdvice);
    }
    if (g_adviceGiven.insert(advice).second)
    {
        std::cerr << "jitroute: warning: " << advice << std::endl;
    }
}

template <typename Version>
Host<Version>::Host(BasicRouting<Version>& owner, uint64_t seed)
    : m_owner(owner),
      m_ip(owner.m_ip),
      m_node(m_ip->template GetObject<Node>()),
      m_router(Checked([&] {
          return ffi::new_router(TableOf(owner.m_protocol),
                                 seed,
                                 AsSlice(AsAssignments(owner.m_settings)));
      }))
{
    GiveWarnings();
}

template <typename Version>
Host<Version>::~Host()
{
    m_timer.Cancel();
    for (const auto& [interface, feedback] : m_feedback)
    {
        if (feedback && std::is_same_v<Version, Version4>)
        {
            feedback->m_takeIpv4 = nullptr;
        }
    }
    for (EventId& listening : m_listenings)
    {
        listening.Cancel();
        m_node->UnregisterProtocolHandler(MakeCallback(&Host::OnFrame, this));
    }
}

template <typename Version>
void
Host<Version>::Reconfigure(const std::map<std::string, std::string>& settings)
{
    Checked([&] { m_router->reconfigure(AsSlice(AsAssignments(settings))); });
    GiveWarnings();
    Rearm();
}

template <typename Version>
void
Host<Version>::GiveWarnings() const
{
    for (const rust::String& warning : m_router->warnings())
    {
        Warn(std::string(warning));
    }
    if (m_router->relays_broadcasts() && IsInList())
    {
        Warn("EnableBroadcast has no effect in an Ipv4ListRouting, which keeps broadcasts from its "
             "protocols; give the helper to SetRoutingHelper by itself");
    }
}

template <typename Version>
const ffi::Router&
Host<Version>::GetRouter() const
{
    return *m_router;
}

template <typename Version>
bool
Host<Version>::IsInList() const
{
    return PeekPointer(m_ip->GetRoutingProtocol()) != &m_owner;
}

template <typename Version>
Port<Version>*
Host<Version>::FindPort(uint32_t interface) const
{
    if (m_latestPort.first != interface || !m_latestPort.second)
    {
        const auto found = m_ports.find(interface);
        m_latestPort = {interface, found == m_ports.end() ? nullptr : found->second.get()};
    }
    return m_latestPort.second;
}

template <typename Version>
Ptr<LinkFeedback>
Host<Version>::FindFeedback(uint32_t interface) const
{
    const auto found = m_feedback.find(interface);
    return found == m_feedback.end() ? nullptr : found->second;
}

template <typename Version>
void
Host<Version>::Sync(uint32_t interface)
{
    if (interface == LOOPBACK)
    {
        return;
    }
    const Ptr<NetDevice> device = m_ip->GetNetDevice(interface);
    const bool isWanted =
        m_owner.m_excluded.count(interface) == 0 && m_ip->GetNAddresses(interface) > 0;
    const char* obstacle = isWanted ? FindObstacle(*device, S::Layer3::PROT_NUMBER) : nullptr;
    if (obstacle)
    {
        Warn("no routing on a " + device->GetInstanceTypeId().GetName() + ": " + obstacle);
    }
    std::vector<ffi::Subnet> subnets;
    for (uint32_t i = 0; m_ip->IsUp(interface) && i < m_ip->GetNAddresses(interface); ++i)
    {
        const auto own = m_ip->GetAddress(interface, i);
        const IpAddress local = S::LocalOf(own);
        subnets.push_back(
            {S::ToRust(local), S::PrefixLengthOf(own), S::IsLinkScope(local), IsWire(*device)});
    }
    m_router->set_subnets(interface, AsSlice(subnets));
    std::vector<ffi::Ip> addresses;
    // Control packets leave from the first. If that is global, the neighbours learn a route to it.
    for (const bool isLinkScope : {false, true})
    {
        for (const ffi::Subnet& own : subnets)
        {
            if (isWanted && !obstacle && own.is_link_scope == isLinkScope)
            {
                addresses.push_back(own.address);
            }
        }
    }
    const bool forwarding = m_ip->IsForwarding(interface);
    m_router->set_interface(NowNanos(),
                            interface,
                            AsSlice(addresses),
                            device->GetMtu(),
                            forwarding);
    Rearm();
    if (!addresses.empty())
    {
        Open(interface);
        FindPort(interface)->address = S::FromRust(addresses.front());
        FindPort(interface)->forwarding = forwarding;
        if (const Ptr<LinkFeedback> feedback = FindPort(interface)->feedback)
        {
            m_router->set_radio(interface,
                                ToRust(feedback->GetAirtime(m_router->request_size())),
                                feedback->m_quality.has_value());
        }
        GiveWarnings();
    }
    else if (const auto closed = m_ports.find(interface); closed != m_ports.end())
    {
        m_latestPort = {};
        m_ports.erase(closed);
        m_owner.NotifyPort(interface, nullptr);
    }
}

// ns-3 gives no notice when forwarding is switched.
template <typename Version>
void
Host<Version>::SyncForwarding(uint32_t interface)
{
    const Port<Version>* port = FindPort(interface);
    if (port && port->forwarding != m_ip->IsForwarding(interface))
    {
        Sync(interface);
    }
}

template <typename Version>
void
Host<Version>::Open(uint32_t interface)
{
    if (FindPort(interface))
    {
        return;
    }
    m_ports.emplace(interface, std::make_unique<Port<Version>>(m_ip, interface, *m_router));
    const Ptr<NetDevice> device = m_ip->GetNetDevice(interface);
    // Handlers and feedback stay while an interface is down: it may go down from inside them.
    if (auto [entry, isNew] = m_feedback.try_emplace(interface); isNew)
    {
        // The node may be looping over its handlers just now, and must not get another meanwhile.
        m_listenings.push_back(Simulator::ScheduleNow(&Host::Listen, this, interface));
        const Ptr<LinkFeedback> feedback = entry->second = FindPort(interface)->feedback;
        if (feedback)
        {
            m_connections.Connect(feedback,
                                  "Report",
                                  MakeBoundCallback(&Host::OnLinkReport, this, interface));
        }
        if (feedback && std::is_same_v<Version, Version4>)
        {
            feedback->m_takeIpv4 = [this, interface](const Packet& packet, const Address& from) {
                return TakeOffer(interface, packet, from);
            };
        }
    }
    m_owner.NotifyPort(interface, device);
}

template <typename Version>
void
Host<Version>::Listen(uint32_t interface)
{
    m_node->RegisterProtocolHandler(MakeCallback(&Host::OnFrame, this),
                                    S::Layer3::PROT_NUMBER,
                                    m_ip->GetNetDevice(interface));
    // What came before this can no longer be paired with its frame.
    Port<Version>* port = FindPort(interface);
    for (IpAddress sender; port && port->Receive(sender);)
    {
    }
}

template class Host<Version4>;
template class Host<Version6>;

} // namespace ns3::jitroute
