// SPDX-License-Identifier: MIT

#ifndef LOADNG_ROUTING_PROTOCOL_H
#define LOADNG_ROUTING_PROTOCOL_H

#include "jitroute-routing.h"

namespace ns3::loadng
{

/// LOADng (draft-clausen-lln-loadng-15), with a choice of jitter for its route requests.
class RoutingProtocol : public jitroute::AgentRouting
{
  public:
    /// \return The TypeId, with every protocol parameter as an attribute.
    static TypeId GetTypeId();
    RoutingProtocol();

    /**
     * Starts a fresh discovery even if a route is known. This node's own packets for the
     * destination wait for its answer.
     * \param destination The address to seek.
     */
    void Discover(Ipv4Address destination);

    /**
     * Routes by costs of your own, and sets LinkMetric to custom.
     * \param cost Called for each control packet that arrives; returns more than 0, at most 65535.
     */
    void SetLinkCostCallback(jitroute::LinkCallback cost);

    /**
     * Routes by qualities of your own, at a cost of 1 / quality, and sets LinkMetric to custom.
     * \param quality Called for each control packet that arrives; returns more than 0, at most 1.
     */
    void SetLinkQualityCallback(jitroute::LinkCallback quality);

    /**
     * Sets each RREQ's wait. The timeouts still follow from Jitter, or from NetTraversalTime.
     * \param wait Called when an RREQ that is to be relayed arrives; an empty one leaves it to
     * Jitter. A negative wait throws std::invalid_argument out of Simulator::Run.
     */
    void SetJitterCallback(jitroute::JitterCallback wait);

    /**
     * Decides which RREQs are relayed. The others count as "control-dropped.filtered".
     * \param sends Called when an RREQ's wait is over, unless it is suppressed; an empty one lets
     * all pass.
     */
    void SetForwardCallback(jitroute::ForwardCallback sends);
};

} // namespace ns3::loadng

namespace ns3::loadng6
{

/// LOADng for IPv6. It has the attributes, trace sources and methods of loadng::RoutingProtocol.
class RoutingProtocol : public jitroute::BasicRouting<jitroute::Version6>
{
  public:
    /// \return The TypeId, with every protocol parameter as an attribute.
    static TypeId GetTypeId();
    RoutingProtocol();

    /// \param destination As for loadng::RoutingProtocol::Discover.
    void Discover(Ipv6Address destination);

    /// \param cost As for loadng::RoutingProtocol::SetLinkCostCallback.
    void SetLinkCostCallback(jitroute::LinkCallback6 cost);

    /// \param quality As for loadng::RoutingProtocol::SetLinkQualityCallback.
    void SetLinkQualityCallback(jitroute::LinkCallback6 quality);

    /// \param wait As for loadng::RoutingProtocol::SetJitterCallback.
    void SetJitterCallback(jitroute::JitterCallback6 wait);

    /// \param sends As for loadng::RoutingProtocol::SetForwardCallback.
    void SetForwardCallback(jitroute::ForwardCallback6 sends);

    void SetIpv6(Ptr<Ipv6> ipv6) override;
    void NotifyAddRoute(Ipv6Address, Ipv6Prefix, Ipv6Address, uint32_t, Ipv6Address) override;
    void NotifyRemoveRoute(Ipv6Address, Ipv6Prefix, Ipv6Address, uint32_t, Ipv6Address) override;
};

} // namespace ns3::loadng6

#endif
