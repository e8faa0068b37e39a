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
};

} // namespace ns3::loadng

#endif
