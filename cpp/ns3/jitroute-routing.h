// SPDX-License-Identifier: MIT

#ifndef JITROUTE_ROUTING_H
#define JITROUTE_ROUTING_H

#include "jitroute-compat.h"
#include "jitroute-events.h"

#include "ns3/ipv4-routing-protocol.h"
#include "ns3/output-stream-wrapper.h"
#include "ns3/random-variable-stream.h"
#include "ns3/traced-callback.h"

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace ns3::jitroute
{

class Host;

/// The agents that the Rust core offers.
enum class Protocol
{
    Loadng,
    Saca,
};

/// Gives the cost or the quality of the link from `neighbor` to this node's address `local`.
using LinkCallback = std::function<double(Ipv4Address local, Ipv4Address neighbor)>;

/**
 * What jitroute's routing protocols share: a Rust agent inside ns-3's IPv4 stack.
 *
 * The agent starts with the simulation. Settings that contradict each other then throw
 * std::invalid_argument.
 */
class AgentRouting : public Ipv4RoutingProtocol
{
  public:
    /// \return The TypeId, with the trace sources that all agents have.
    static TypeId GetTypeId();
    ~AgentRouting() override;

    /**
     * Fixes the random stream behind all that the agent draws from now on.
     * \param stream The stream to use.
     * \return How many streams were used: 1.
     */
    int64_t AssignStreams(int64_t stream);

    /**
     * Keeps the protocol off an interface. Its own subnet is then reached directly.
     * \param interface The interface's index.
     */
    void ExcludeInterface(uint32_t interface);

    /// \return The valid routes, by destination.
    std::vector<Route> GetRoutes() const;

    /// \return Every counter by name, such as "sent.RREQ" or "dropped.no-route".
    std::map<std::string, uint64_t> GetCounters() const;

    /**
     * \param name A counter's name. An unknown one throws std::invalid_argument.
     * \return Its value.
     */
    uint64_t GetCounter(const std::string& name) const;

    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> packet,
                               const Ipv4Header& header,
                               Ptr<NetDevice> boundDevice,
                               Socket::SocketErrno& error) override;
    bool RouteInput(Ptr<const Packet> packet,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> device,
                    compat::RouteInputArg<UnicastForwardCallback> forward,
                    compat::RouteInputArg<MulticastForwardCallback> forwardMulticast,
                    compat::RouteInputArg<LocalDeliverCallback> deliver,
                    compat::RouteInputArg<ErrorCallback> fail) override;
    void NotifyInterfaceUp(uint32_t interface) override;
    void NotifyInterfaceDown(uint32_t interface) override;
    void NotifyAddAddress(uint32_t interface, Ipv4InterfaceAddress address) override;
    void NotifyRemoveAddress(uint32_t interface, Ipv4InterfaceAddress address) override;
    void SetIpv4(Ptr<Ipv4> ipv4) override;
    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream,
                           Time::Unit unit = Time::S) const override;

  protected:
    /// \param protocol The agent to run.
    explicit AgentRouting(Protocol protocol);
    void DoDispose() override;

    /// \return The running agent, started if need be; null before SetIpv4 and after disposal.
    Host* GetHost();

    /**
     * Tells a subclass that the agent began or ceased to run on an interface.
     * \param interface The interface's index.
     * \param device Its device, or null if it went down.
     */
    virtual void NotifyPort(uint32_t interface, Ptr<NetDevice> device);

    /// Tells a subclass that the agent's timer is about to be handled.
    virtual void NotifyTimeout();

    LinkCallback m_linkCallback;          ///< Prices links, if set.
    bool m_linkCallbackIsQuality = false; ///< It gives qualities, not costs.

    TracedCallback<const JitterDraw&> m_jitterTrace;   ///< Trace source JitterDraw.
    TracedCallback<const Discovery&> m_discoveryTrace; ///< Trace source Discovery.

  private:
    friend class Host;
    template <typename>
    friend class SettingAccessor;

    void Start();
    void Sync(uint32_t interface);
    void ChangeSetting(const std::string& name, const std::string& value);

    Protocol m_protocol;
    std::map<std::string, std::string> m_settings;
    std::set<uint32_t> m_excluded;
    Ptr<UniformRandomVariable> m_seedSource;
    Ptr<Ipv4> m_ipv4;
    std::unique_ptr<Host> m_host;
    /// Kept at disposal, so that reading late gives the totals rather than zeros.
    std::optional<std::map<std::string, uint64_t>> m_finalCounters;

    TracedCallback<const ControlMessage&> m_txTrace;
    TracedCallback<const ControlMessage&> m_rxTrace;
    TracedCallback<const DataDrop&> m_dropTrace;
    TracedCallback<const ControlDrop&> m_controlDropTrace;
    TracedCallback<const RouteChange&> m_routeTrace;
};

} // namespace ns3::jitroute

#endif
