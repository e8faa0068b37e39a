// SPDX-License-Identifier: MIT

#ifndef JITROUTE_ROUTING_H
#define JITROUTE_ROUTING_H

#include "jitroute-compat.h"
#include "jitroute-events.h"

#include "ns3/ipv4-routing-protocol.h"
#include "ns3/ipv6-routing-protocol.h"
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

template <typename>
class Host;

/// The agents that the Rust core offers.
enum class Protocol
{
    Loadng,
    Saca,
    Loadng6,
};

/// The classes of ns-3's IPv4 stack.
struct Version4
{
    using Ip = Ipv4;                               ///< The stack.
    using Address = Ipv4Address;                   ///< An address.
    using InterfaceAddress = Ipv4InterfaceAddress; ///< An address with its prefix.
    using Header = Ipv4Header;                     ///< A packet's header.
    using Route = Ipv4Route;                       ///< Where a packet goes next.
    using RoutingProtocol = Ipv4RoutingProtocol;   ///< What the stack asks for routes.
};

/// The classes of ns-3's IPv6 stack.
struct Version6
{
    using Ip = Ipv6;                               ///< The stack.
    using Address = Ipv6Address;                   ///< An address.
    using InterfaceAddress = Ipv6InterfaceAddress; ///< An address with its prefix.
    using Header = Ipv6Header;                     ///< A packet's header.
    using Route = Ipv6Route;                       ///< Where a packet goes next.
    using RoutingProtocol = Ipv6RoutingProtocol;   ///< What the stack asks for routes.
};

/// Gives the cost or the quality of the link from `neighbor` to this node's address `local`.
template <typename Address>
using BasicLinkCallback = std::function<double(Address local, Address neighbor)>;

using LinkCallback = BasicLinkCallback<Ipv4Address>;  ///< For IPv4.
using LinkCallback6 = BasicLinkCallback<Ipv6Address>; ///< For IPv6.

/// Says how long an RREQ that has arrived waits before it is relayed.
template <typename Address>
using BasicJitterCallback = std::function<Time(const BasicRouteRequest<Address>& request)>;

using JitterCallback = BasicJitterCallback<Ipv4Address>;  ///< For IPv4.
using JitterCallback6 = BasicJitterCallback<Ipv6Address>; ///< For IPv6.

/// Says whether an RREQ whose wait is over is sent.
template <typename Address>
using BasicForwardCallback = std::function<bool(const BasicRouteRequest<Address>& request)>;

using ForwardCallback = BasicForwardCallback<Ipv4Address>;  ///< For IPv4.
using ForwardCallback6 = BasicForwardCallback<Ipv6Address>; ///< For IPv6.

/**
 * What jitroute's routing protocols share: a Rust agent inside ns-3's IPv4 or IPv6 stack.
 *
 * The agent starts with the simulation. Settings that contradict each other then throw
 * std::invalid_argument.
 */
template <typename Version>
class BasicRouting : public Version::RoutingProtocol
{
    using Base = typename Version::RoutingProtocol;

  public:
    using IpAddress = typename Version::Address; ///< Ipv4Address or Ipv6Address.
    using IpHeader = typename Version::Header;   ///< Ipv4Header or Ipv6Header.

    /// Says whether to relay a data packet, which comes without its IP header.
    using RelayFilter = std::function<bool(Ptr<const Packet> packet, const IpHeader& header)>;

    ~BasicRouting() override;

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

    /**
     * Lets a script drop data that this node would relay. The protocol itself goes on as before,
     * and no neighbour is told. Each such drop has the reason "filtered".
     * \param filter Called for each packet to relay; an empty one lets all pass.
     */
    void SetRelayFilter(RelayFilter filter);

    /// \return The valid routes, by destination.
    std::vector<BasicRoute<IpAddress>> GetRoutes() const;

    /// \return Every counter by name, such as "sent.RREQ" or "dropped.no-route".
    std::map<std::string, uint64_t> GetCounters() const;

    /**
     * \param name A counter's name. An unknown one throws std::invalid_argument.
     * \return Its value.
     */
    uint64_t GetCounter(const std::string& name) const;

    Ptr<typename Version::Route> RouteOutput(Ptr<Packet> packet,
                                             const IpHeader& header,
                                             Ptr<NetDevice> boundDevice,
                                             Socket::SocketErrno& error) override;
    bool RouteInput(Ptr<const Packet> packet,
                    const IpHeader& header,
                    Ptr<const NetDevice> device,
                    compat::RouteInputArg<typename Base::UnicastForwardCallback> forward,
                    compat::RouteInputArg<typename Base::MulticastForwardCallback> forwardMulticast,
                    compat::RouteInputArg<typename Base::LocalDeliverCallback> deliver,
                    compat::RouteInputArg<typename Base::ErrorCallback> fail) override;
    void NotifyInterfaceUp(uint32_t interface) override;
    void NotifyInterfaceDown(uint32_t interface) override;
    void NotifyAddAddress(uint32_t interface, typename Version::InterfaceAddress address) override;
    void NotifyRemoveAddress(uint32_t interface,
                             typename Version::InterfaceAddress address) override;
    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream,
                           Time::Unit unit = Time::S) const override;

  protected:
    /// \param protocol The agent to run.
    explicit BasicRouting(Protocol protocol);
    void DoDispose() override;

    /**
     * \param type A subclass's TypeId.
     * \return It, with the trace sources that all agents have.
     */
    static TypeId AddTraceSources(TypeId type);

    /**
     * \param type A subclass's TypeId.
     * \return It, with the trace sources of route discovery.
     */
    static TypeId AddDiscoveryTraceSources(TypeId type);

    /// \param ip The stack to route for.
    void Attach(Ptr<typename Version::Ip> ip);

    /// \return The running agent, started if need be; null before Attach and after disposal.
    Host<Version>* GetHost();

    /**
     * Tells a subclass that the agent began or ceased to run on an interface.
     * \param interface The interface's index.
     * \param device Its device, or null if it went down.
     */
    virtual void NotifyPort(uint32_t interface, Ptr<NetDevice> device);

    /// \param destination The address that LOADng is to seek, even if it has a route.
    void StartDiscovery(IpAddress destination);

    /**
     * Sets LinkMetric to custom.
     * \param callback Prices the links.
     * \param isQuality It gives qualities, not costs.
     */
    void PriceLinks(BasicLinkCallback<IpAddress> callback, bool isQuality);

    /// Tells a subclass that the agent's timer is about to be handled.
    virtual void NotifyTimeout();

    BasicLinkCallback<IpAddress> m_linkCallback; ///< Prices links, if set.
    bool m_linkCallbackIsQuality = false;        ///< It gives qualities, not costs.

    std::shared_ptr<BasicJitterCallback<IpAddress>> m_jitterCallback;   ///< Null if there is none.
    std::shared_ptr<BasicForwardCallback<IpAddress>> m_forwardCallback; ///< Null if there is none.
    TracedCallback<const BasicRelayStep<IpAddress>&> m_relayTrace;      ///< Trace source Relay.

    TracedCallback<const BasicJitterDraw<IpAddress>&> m_jitterTrace;   ///< Trace source JitterDraw.
    TracedCallback<const BasicDiscovery<IpAddress>&> m_discoveryTrace; ///< Trace source Discovery.

  private:
    friend class Host<Version>;
    template <typename>
    friend class SettingAccessor;

    void Start();
    void Sync(uint32_t interface);
    void ChangeSetting(const std::string& name, const std::string& value);

    Protocol m_protocol;
    std::map<std::string, std::string> m_settings;
    std::set<uint32_t> m_excluded;
    Ptr<UniformRandomVariable> m_seedSource;
    Ptr<typename Version::Ip> m_ip;
    RelayFilter m_relayFilter;
    std::unique_ptr<Host<Version>> m_host;
    /// Kept at disposal, so that reading late gives the totals rather than zeros.
    std::optional<std::map<std::string, uint64_t>> m_finalCounters;

    TracedCallback<const BasicControlMessage<IpAddress>&> m_txTrace;
    TracedCallback<const BasicControlMessage<IpAddress>&> m_rxTrace;
    TracedCallback<const BasicDataDrop<IpHeader>&> m_dropTrace;
    TracedCallback<const BasicControlDrop<IpAddress>&> m_controlDropTrace;
    TracedCallback<const BasicRouteChange<IpAddress>&> m_routeTrace;
};

extern template class BasicRouting<Version4>;
extern template class BasicRouting<Version6>;

/// What LOADng and SACA share in IPv4.
class AgentRouting : public BasicRouting<Version4>
{
  public:
    /// \return The TypeId, with the trace sources that all agents have.
    static TypeId GetTypeId();

    void SetIpv4(Ptr<Ipv4> ipv4) override;

  protected:
    /// \param protocol The agent to run.
    explicit AgentRouting(Protocol protocol);
};

} // namespace ns3::jitroute

#endif
