// SPDX-License-Identifier: MIT

#include "ns3/jitroute-helper.h"

#include "attributes.h"

#include "ns3/node.h"
#include "ns3/string.h"

namespace ns3::jitroute
{

template <typename Version, typename Base>
BasicHelper<Version, Base>::BasicHelper(Protocol protocol, TypeId type)
    : m_protocol(protocol)
{
    m_factory.SetTypeId(type);
}

template <typename Version, typename Base>
Ptr<typename Version::RoutingProtocol>
BasicHelper<Version, Base>::Create(Ptr<Node> node) const
{
    const auto routing = DynamicCast<BasicRouting<Version>>(m_factory.Create());
    if (const auto excluded = m_excludedByNode.find(node->GetId());
        excluded != m_excludedByNode.end())
    {
        for (uint32_t interface : excluded->second)
        {
            routing->ExcludeInterface(interface);
        }
    }
    node->AggregateObject(routing);
    return routing;
}

template <typename Version, typename Base>
void
BasicHelper<Version, Base>::Set(std::string name, const AttributeValue& value)
{
    const ffi::Table table = TableOf(m_protocol);
    if (const std::string ours = TranslateSetting(table, name, value); !ours.empty())
    {
        m_factory.Set(ours, StringValue(CheckSetting(table, ours, value)));
    }
}

template <typename Version, typename Base>
void
BasicHelper<Version, Base>::ExcludeInterface(Ptr<Node> node, uint32_t interface)
{
    m_excludedByNode[node->GetId()].insert(interface);
}

template <typename Version, typename Base>
int64_t
BasicHelper<Version, Base>::AssignStreams(NodeContainer nodes, int64_t stream)
{
    int64_t used = 0;
    for (const auto& routing : FindInstalled(nodes))
    {
        used += routing->AssignStreams(stream + used);
    }
    return used;
}

template <typename Version, typename Base>
uint64_t
BasicHelper<Version, Base>::GetCounter(NodeContainer nodes, const std::string& name) const
{
    uint64_t sum = 0;
    for (const auto& routing : FindInstalled(nodes))
    {
        sum += routing->GetCounter(name);
    }
    return sum;
}

template <typename Version, typename Base>
std::vector<Ptr<BasicRouting<Version>>>
BasicHelper<Version, Base>::FindInstalled(const NodeContainer& nodes) const
{
    std::vector<Ptr<BasicRouting<Version>>> installed;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        if (const auto routing = (*node)->GetObject<BasicRouting<Version>>(m_factory.GetTypeId()))
        {
            installed.push_back(routing);
        }
    }
    return installed;
}

template class BasicHelper<Version4, Ipv4RoutingHelper>;
template class BasicHelper<Version6, Ipv6RoutingHelper>;

} // namespace ns3::jitroute
