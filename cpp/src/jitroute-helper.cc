// SPDX-License-Identifier: MIT

#include "ns3/jitroute-helper.h"

#include "attributes.h"

#include "ns3/node.h"
#include "ns3/string.h"

namespace ns3::jitroute
{

AgentHelper::AgentHelper(Protocol protocol, TypeId type)
    : m_protocol(protocol)
{
    m_factory.SetTypeId(type);
}

Ptr<Ipv4RoutingProtocol>
AgentHelper::Create(Ptr<Node> node) const
{
    Ptr<AgentRouting> routing = m_factory.Create<AgentRouting>();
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

void
AgentHelper::Set(std::string name, const AttributeValue& value)
{
    m_factory.Set(name, StringValue(CheckSetting(TableOf(m_protocol), name, value)));
}

void
AgentHelper::ExcludeInterface(Ptr<Node> node, uint32_t interface)
{
    m_excludedByNode[node->GetId()].insert(interface);
}

int64_t
AgentHelper::AssignStreams(NodeContainer nodes, int64_t stream)
{
    int64_t used = 0;
    for (const Ptr<AgentRouting>& routing : FindInstalled(nodes))
    {
        used += routing->AssignStreams(stream + used);
    }
    return used;
}

uint64_t
AgentHelper::GetCounter(NodeContainer nodes, const std::string& name) const
{
    uint64_t sum = 0;
    for (const Ptr<AgentRouting>& routing : FindInstalled(nodes))
    {
        sum += routing->GetCounter(name);
    }
    return sum;
}

std::vector<Ptr<AgentRouting>>
AgentHelper::FindInstalled(const NodeContainer& nodes) const
{
    std::vector<Ptr<AgentRouting>> installed;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        if (Ptr<AgentRouting> routing = (*node)->GetObject<AgentRouting>(m_factory.GetTypeId()))
        {
            installed.push_back(routing);
        }
    }
    return installed;
}

} // namespace ns3::jitroute
