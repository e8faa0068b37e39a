// SPDX-License-Identifier: MIT

#include "port.h"

#include "routing-packets.h"

#include "ns3/arp-cache.h"
#include "ns3/he-configuration.h"
#include "ns3/inet-socket-address.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/jitroute-compat.h"
#include "ns3/node.h"
#include "ns3/udp-header.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-standards.h"

#include <stdexcept>

namespace ns3::jitroute
{
namespace
{

/// Where a device cannot receive multicast frames, a group's packets go in broadcast ones.
Ipv4Address
LinkDestination(Ptr<NetDevice> device, Ipv4Address to)
{
    if (compat::Standards<WifiStandard>::HE_TAKES_MULTICAST || !to.IsMulticast())
    {
        return to;
    }
    Ptr<WifiNetDevice> wifi = DynamicCast<WifiNetDevice>(device);
    return wifi && wifi->GetHeConfiguration() ? Ipv4Address::GetBroadcast() : to;
}

} // namespace

Ptr<Ipv4Route>
MakeRoute(Ptr<NetDevice> device, Ipv4Address source, Ipv4Address destination, Ipv4Address gateway)
{
    Ptr<Ipv4Route> route = Create<Ipv4Route>();
    route->SetOutputDevice(device);
    route->SetSource(source);
    route->SetDestination(destination);
    route->SetGateway(gateway);
    return route;
}

Port::Port(Ptr<Ipv4> ipv4, uint32_t index)
    : m_ipv4(ipv4),
      m_interface(ipv4->GetObject<Ipv4L3Protocol>()->GetInterface(index)),
      m_socket(ipv4->GetObject<UdpL4Protocol>()->CreateSocket())
{
    m_socket->BindToNetDevice(GetDevice());
    if (m_socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), MANET_PORT)) != 0)
    {
        throw std::invalid_argument("jitroute: UDP port 269 is taken on node " +
                                    std::to_string(GetDevice()->GetNode()->GetId()) +
                                    ", interface " + std::to_string(index) +
                                    "; run one MANET protocol on an interface, or exclude it");
    }
}

Port::~Port()
{
    m_socket->Close();
}

Ptr<NetDevice>
Port::GetDevice() const
{
    return m_interface->GetDevice();
}

Ipv4Address
Port::GetAddress() const
{
    return m_interface->GetAddress(0).GetLocal();
}

Ptr<Packet>
Port::Receive(Ipv4Address& sender)
{
    Address from;
    Ptr<Packet> packet = m_socket->RecvFrom(from);
    if (packet)
    {
        sender = InetSocketAddress::ConvertFrom(from).GetIpv4();
    }
    return packet;
}

void
Port::Send(Ptr<Packet> packet, Ipv4Address to)
{
    const Ipv4Address own = GetAddress();
    UdpHeader udp;
    udp.SetSourcePort(MANET_PORT);
    udp.SetDestinationPort(MANET_PORT);
    if (Node::ChecksumEnabled())
    {
        udp.EnableChecksums();
        udp.InitializeChecksum(own, to, UdpL4Protocol::PROT_NUMBER);
    }
    packet->AddHeader(udp);
    Ipv4Header ip;
    ip.SetSource(own);
    ip.SetDestination(to);
    ip.SetProtocol(UdpL4Protocol::PROT_NUMBER);
    ip.SetPayloadSize(packet->GetSize());
    ip.SetIdentification(m_identification++);
    ip.SetTtl(1);
    // Sent through UDP, each unicast would become a flow in FlowMonitor and skew its totals.
    m_ipv4->SendWithHeader(packet, ip, MakeRoute(own, to, LinkDestination(GetDevice(), to)));
}

Ptr<Ipv4Route>
Port::MakeRoute(Ipv4Address source, Ipv4Address destination, Ipv4Address nextHop)
{
    PrimeArp(nextHop);
    return jitroute::MakeRoute(GetDevice(), source, destination, nextHop);
}

void
Port::PrimeArp(Ipv4Address neighbor)
{
    Ptr<ArpCache> cache = m_interface->GetArpCache();
    const Address* link = neighbors.FindLink(neighbor);
    if (!cache || !link)
    {
        return;
    }
    ArpCache::Entry* entry = cache->Lookup(neighbor);
    if (entry && entry->IsWaitReply())
    {
        // Another routing protocol asked; answer for the neighbour, and send what waited.
        entry->MarkAlive(*link);
        for (auto held = entry->DequeuePending(); held.first; held = entry->DequeuePending())
        {
            m_interface->Send(held.first, held.second, neighbor);
        }
        return;
    }
    if (entry && entry->IsDead())
    {
        cache->Remove(entry);
        entry = nullptr;
    }
    if (!entry)
    {
        entry = cache->Add(neighbor);
    }
    // Permanent and generated entries are the user's.
    if (entry->IsAlive())
    {
        entry->SetMacAddress(*link);
        entry->UpdateSeen();
    }
}

} // namespace ns3::jitroute
