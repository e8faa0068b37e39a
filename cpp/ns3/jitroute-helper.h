// SPDX-License-Identifier: MIT

#ifndef JITROUTE_HELPER_H
#define JITROUTE_HELPER_H

#include "jitroute-routing.h"

#include "ns3/ipv4-routing-helper.h"
#include "ns3/ipv6-routing-helper.h"
#include "ns3/node-container.h"
#include "ns3/object-factory.h"

#include <map>
#include <set>
#include <string>

namespace ns3::jitroute
{

/// What jitroute's helpers share. Give one to InternetStackHelper::SetRoutingHelper.
template <typename Version, typename Base>
class BasicHelper : public Base
{
  public:
    /**
     * \param node The node that the protocol will run on.
     * \return A new protocol, aggregated to the node.
     */
    Ptr<typename Version::RoutingProtocol> Create(Ptr<Node> node) const override;

    /**
     * Sets an attribute of the protocols that are created from now on. An unknown name or a bad
     * value throws std::invalid_argument, with the cause. An attribute of ns-3's AODV, OLSR or DSDV
     * sets ours for the same thing, and the error says why if there is none.
     * \param name The attribute's name.
     * \param value Its value, in its own type or as a StringValue.
     */
    void Set(std::string name, const AttributeValue& value);

    /**
     * Keeps the protocol off one interface of a node that is yet to be installed.
     * \param node The node.
     * \param interface The interface's index.
     */
    void ExcludeInterface(Ptr<Node> node, uint32_t interface);

    /**
     * Gives each installed protocol a fixed random stream.
     * \param nodes The nodes; those without this protocol are skipped.
     * \param stream The first stream to use.
     * \return How many streams were used.
     */
    int64_t AssignStreams(NodeContainer nodes, int64_t stream);

    /**
     * \param nodes The nodes; those without this protocol are skipped.
     * \param name A counter's name, as for BasicRouting::GetCounter.
     * \return The counter's sum over the nodes.
     */
    uint64_t GetCounter(NodeContainer nodes, const std::string& name) const;

  protected:
    /**
     * \param protocol The agent whose settings apply.
     * \param type The class to create.
     */
    BasicHelper(Protocol protocol, TypeId type);

  private:
    std::vector<Ptr<BasicRouting<Version>>> FindInstalled(const NodeContainer& nodes) const;

    Protocol m_protocol;
    ObjectFactory m_factory;
    std::map<uint32_t, std::set<uint32_t>> m_excludedByNode;
};

extern template class BasicHelper<Version4, Ipv4RoutingHelper>;
extern template class BasicHelper<Version6, Ipv6RoutingHelper>;

/// What the helpers of LOADng and SACA share in IPv4.
class AgentHelper : public BasicHelper<Version4, Ipv4RoutingHelper>
{
  protected:
    using BasicHelper::BasicHelper;
};

} // namespace ns3::jitroute

#endif
