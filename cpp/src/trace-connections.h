// SPDX-License-Identifier: MIT

#ifndef JITROUTE_TRACE_CONNECTIONS_H
#define JITROUTE_TRACE_CONNECTIONS_H

#include "ns3/callback.h"
#include "ns3/object.h"

#include <stdexcept>
#include <string>
#include <vector>

namespace ns3::jitroute
{

/// Trace connections that end with their owner.
class TraceConnections
{
  public:
    TraceConnections() = default;
    TraceConnections(const TraceConnections&) = delete;
    TraceConnections& operator=(const TraceConnections&) = delete;

    ~TraceConnections()
    {
        Clear();
    }

    void Clear()
    {
        for (const Connection& connection : m_connections)
        {
            connection.source->TraceDisconnectWithoutContext(connection.name, connection.sink);
        }
        m_connections.clear();
    }

    /// Throws if the source is missing: ns-3 would stay silent, and results would be wrong.
    void Connect(Ptr<Object> source, const std::string& name, const CallbackBase& sink)
    {
        if (!source->TraceConnectWithoutContext(name, sink))
        {
            throw std::logic_error("jitroute: this ns-3 has no trace source " + name + " in " +
                                   source->GetInstanceTypeId().GetName());
        }
        m_connections.push_back({source, name, sink});
    }

  private:
    struct Connection
    {
        Ptr<Object> source;
        std::string name;
        CallbackBase sink;
    };

    std::vector<Connection> m_connections;
};

} // namespace ns3::jitroute

#endif
