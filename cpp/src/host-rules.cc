// SPDX-License-Identifier: MIT

// Putting the agent's questions to the user's callbacks, and tracing the steps of its relays.

#include "host.h"

#include "ns3/channel.h"
#include "ns3/mobility-model.h"
#include "ns3/node-list.h"

namespace ns3::jitroute
{
namespace
{

/// Finds the node behind a neighbour's address. It keeps only numbers, and checks them at each use,
/// so it stays right as addresses change and simulations end.
template <typename Version>
class Owners
{
    using Ip = typename Version::Ip;
    using IpAddress = typename Version::Address;

  public:
    /// Separate networks may use one address twice, so a node on our own channel comes first.
    Ptr<Node> Find(IpAddress address, Ip& own)
    {
        if (const Ptr<Node> node = Recall(address, own))
        {
            return node;
        }
        Survey();
        return Recall(address, own);
    }

  private:
    static bool IsOn(Ip& ip, Ptr<Channel> channel)
    {
        for (uint32_t interface = 0; interface < ip.GetNInterfaces(); ++interface)
        {
            if (ip.GetNetDevice(interface)->GetChannel() == channel)
            {
                return true;
            }
        }
        return false;
    }

    Ptr<Node> Recall(IpAddress address, Ip& own) const
    {
        Ptr<Node> found;
        for (auto [entry, end] = m_nodes.equal_range(address); entry != end; ++entry)
        {
            const uint32_t id = entry->second;
            const Ptr<Node> node = id < NodeList::GetNNodes() ? NodeList::GetNode(id) : nullptr;
            const Ptr<Ip> ip = node ? node->GetObject<Ip>() : nullptr;
            const int32_t interface = ip ? ip->GetInterfaceForAddress(address) : -1;
            if (interface >= 0 && (!found || IsOn(own, ip->GetNetDevice(interface)->GetChannel())))
            {
                found = node;
            }
        }
        return found;
    }

    void Survey()
    {
        m_nodes.clear();
        for (uint32_t id = 0; id < NodeList::GetNNodes(); ++id)
        {
            const Ptr<Ip> ip = NodeList::GetNode(id)->GetObject<Ip>();
            for (uint32_t interface = 0; ip && interface < ip->GetNInterfaces(); ++interface)
            {
                for (uint32_t i = 0; i < ip->GetNAddresses(interface); ++i)
                {
                    m_nodes.emplace(Stack<Version>::LocalOf(ip->GetAddress(interface, i)), id);
                }
            }
        }
    }

    std::multimap<IpAddress, uint32_t> m_nodes;
};

} // namespace

template <typename Version>
double
Host<Version>::DistanceTo(IpAddress neighbor)
{
    static Owners<Version> owners;
    const Ptr<Node> sender = owners.Find(neighbor, *m_ip);
    const Ptr<MobilityModel> here = m_node->GetObject<MobilityModel>();
    const Ptr<MobilityModel> there = sender ? sender->GetObject<MobilityModel>() : nullptr;
    return here && there ? here->GetDistanceFrom(there) : std::numeric_limits<double>::quiet_NaN();
}

template <typename Version>
void
Host<Version>::SyncHooks()
{
    const std::array<bool, 3> hooks{m_owner.m_jitterCallback != nullptr,
                                    m_owner.m_forwardCallback != nullptr,
                                    !m_owner.m_relayTrace.IsEmpty()};
    if (hooks != m_hooks)
    {
        m_hooks = hooks;
        m_router->set_hooks(hooks[0], hooks[1], hooks[2]);
    }
}

template <typename Version>
void
Host<Version>::Consult()
{
    const ffi::Request next = Checked([&] { return m_router->take_request(); });
    const BasicRouteRequest<IpAddress> request{m_node->GetId(),
                                               S::FromRust(next.neighbor),
                                               S::FromRust(next.originator),
                                               S::FromRust(next.destination),
                                               next.hops,
                                               next.cost,
                                               NanoSeconds(next.wait),
                                               next.copies};
    // Each callback is held while it runs, as it may replace itself.
    switch (next.ask)
    {
    case ffi::Ask::Distance:
        m_router->answer_distance(NowNanos(), DistanceTo(request.neighbor));
        break;
    case ffi::Ask::Wait: {
        const auto callback = m_owner.m_jitterCallback;
        const Time wait = callback ? (*callback)(request) : request.wait;
        Checked([&] { m_router->answer_wait(NowNanos(), wait.GetNanoSeconds()); });
        break;
    }
    case ffi::Ask::Forward: {
        const auto callback = m_owner.m_forwardCallback;
        const bool sends = !callback || (*callback)(request);
        m_router->answer_forward(NowNanos(), sends);
        break;
    }
    default:
        m_owner.m_relayTrace({std::string(next.step),
                              request.neighbor,
                              request.originator,
                              request.destination,
                              next.sequence,
                              request.hops,
                              request.cost,
                              request.wait,
                              request.copies});
    }
}

template class Host<Version4>;
template class Host<Version6>;

} // namespace ns3::jitroute
