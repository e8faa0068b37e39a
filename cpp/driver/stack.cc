// SPDX-License-Identifier: MIT

// IP and the routing protocol under test.

#include "network.h"

#include "ns3/aodv-helper.h"
#include "ns3/aodv-routing-protocol.h"
#include "ns3/arp-cache.h"
#include "ns3/boolean.h"
#include "ns3/dsdv-helper.h"
#include "ns3/dsdv-routing-protocol.h"
#include "ns3/dsr-helper.h"
#include "ns3/dsr-main-helper.h"
#include "ns3/icmpv6-l4-protocol.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/jitroute-module.h"
#include "ns3/olsr-helper.h"
#include "ns3/olsr-routing-protocol.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"

namespace ns3::jitroute::driver
{
namespace
{

template <typename Helper>
Helper
MakeLoadng(const Plan& plan, const Session& session)
{
    Helper loadng;
    if (plan.prices_links)
    {
        loadng.SetLinkCostCallback([&session](auto local, auto neighbor) {
            return session.link_cost(NodeOf(local), NodeOf(neighbor));
        });
    }
    return loadng;
}

void
ChooseRouting(const Plan& plan, const Session& session, InternetStackHelper& stack)
{
    switch (plan.routing)
    {
    case Routing::Loadng:
        return plan.uses_ipv6 ? stack.SetRoutingHelper(MakeLoadng<Loadng6Helper>(plan, session))
                              : stack.SetRoutingHelper(MakeLoadng<LoadngHelper>(plan, session));
    case Routing::Saca:
        return stack.SetRoutingHelper(SacaHelper());
    case Routing::Aodv:
        return stack.SetRoutingHelper(AodvHelper());
    case Routing::Dsdv:
        return stack.SetRoutingHelper(DsdvHelper());
    case Routing::Olsr:
        return stack.SetRoutingHelper(OlsrHelper());
    case Routing::Dsr:
        // DSR sits between the transport layer and IP, and is installed after them.
        return;
    default:
        throw std::invalid_argument("this build has no such protocol");
    }
}

template <typename Loadng>
void
MakeRoot(Ptr<Node> node)
{
    if (const auto loadng = node->GetObject<Loadng>())
    {
        loadng->SetAttribute("CollectionRoot", BooleanValue(true));
    }
}

/// Not every helper of ns-3 can assign streams, but every protocol can.
template <typename... Protocols>
void
AssignRoutingStreams(const NodeContainer& nodes)
{
    int64_t stream = ROUTING_STREAMS;
    const auto assign = [&stream](auto routing) {
        stream += routing ? routing->AssignStreams(stream) : 0;
    };
    for (uint32_t node = 0; node < nodes.GetN(); ++node)
    {
        (assign(nodes.Get(node)->GetObject<Protocols>()), ...);
    }
}

/// Permanent entries, because AODV's link feedback ignores the ones that NeighborCacheHelper makes.
void
FillArpCaches(const NetDeviceContainer& devices)
{
    for (uint32_t node = 0; node < devices.GetN(); ++node)
    {
        auto ipv4 = devices.Get(node)->GetNode()->GetObject<Ipv4L3Protocol>();
        Ptr<ArpCache> cache = ipv4->GetInterface(1)->GetArpCache();
        for (uint32_t other = 0; other < devices.GetN(); ++other)
        {
            ArpCache::Entry* entry = cache->Add(AddressOf(other));
            entry->SetMacAddress(devices.Get(other)->GetAddress());
            entry->MarkPermanent();
        }
    }
}

void
AssignIpv6Addresses(const NetDeviceContainer& devices)
{
    for (uint32_t node = 0; node < devices.GetN(); ++node)
    {
        // The addresses are distinct, and all nodes would check theirs within the same 10 ms.
        devices.Get(node)->GetNode()->GetObject<Icmpv6L4Protocol>()->SetAttribute(
            "DAD",
            BooleanValue(false));
        const Ptr<Ipv6> ip = devices.Get(node)->GetNode()->GetObject<Ipv6>();
        ip->SetAttribute("IpForward", BooleanValue(true));
        Ipv6AddressHelper().AssignWithoutAddress(devices.Get(node));
        ip->AddAddress(1, {Address6Of(node), Ipv6Prefix(64)});
    }
}

} // namespace

void
DismantleStack(const Plan& plan, NetDeviceContainer devices)
{
    // On disposal, DSR asks any MAC that it finds for a trace source that is gone, and ns-3 aborts.
    const bool wouldAbort = plan.routing == Routing::Dsr && plan.radio == Radio::Wifi;
    for (uint32_t node = 0; wouldAbort && node < devices.GetN(); ++node)
    {
        const auto device = DynamicCast<WifiNetDevice>(devices.Get(node));
        device->GetMac()->Dispose();
        device->SetMac(nullptr);
    }
}

void
InstallStack(const Plan& plan,
             const Session& session,
             NodeContainer nodes,
             NetDeviceContainer devices)
{
    InternetStackHelper stack;
    stack.SetIpv4StackInstall(!plan.uses_ipv6);
    stack.SetIpv6StackInstall(plan.uses_ipv6);
    ChooseRouting(plan, session, stack);
    stack.Install(nodes);
    for (const uint32_t root : plan.roots)
    {
        MakeRoot<loadng::RoutingProtocol>(nodes.Get(root));
        MakeRoot<loadng6::RoutingProtocol>(nodes.Get(root));
    }
    if (plan.routing == Routing::Dsr)
    {
        DsrHelper dsr;
        DsrMainHelper().Install(dsr, nodes);
    }
    stack.AssignStreams(nodes, STACK_STREAMS);
    AssignRoutingStreams<AgentRouting,
                         loadng6::RoutingProtocol,
                         aodv::RoutingProtocol,
                         dsdv::RoutingProtocol,
                         dsr::DsrRouting,
                         olsr::RoutingProtocol>(nodes);
    if (plan.uses_ipv6)
    {
        return AssignIpv6Addresses(devices);
    }
    Ipv4AddressHelper("10.0.0.0", "255.255.0.0").Assign(devices);
    if (plan.static_arp)
    {
        FillArpCaches(devices);
    }
}

} // namespace ns3::jitroute::driver
