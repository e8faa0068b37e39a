// SPDX-License-Identifier: MIT

#ifndef JITROUTE_TEST_NETWORK_H
#define JITROUTE_TEST_NETWORK_H

#include "jitroute-test-ipv6.h"

#include "ns3/event-id.h"
#include "ns3/ipv4.h"
#include "ns3/ipv6.h"
#include "ns3/loadng-helper.h"
#include "ns3/loadng-routing-protocol.h"
#include "ns3/net-device-container.h"
#include "ns3/socket.h"

#include <deque>

namespace ns3::jitroute::test
{

/// A protocol under test. Times here and in Network are in seconds.
struct Subject
{
    std::string name; ///< As in its TypeId: ns3::NAME::RoutingProtocol.
    std::function<std::unique_ptr<AgentHelper>()> makeHelper; ///< Empty for IPv6.
    std::string timer; ///< The attribute that the lifetime of its routes follows.
    double warmUp;     ///< From the start until it can route.
    double period;     ///< How much longer than a discovery it may take to follow a change.
};

/// How the radio is set up. With each, a frame is decoded at one step's distance and not at 1.3.
struct Radio
{
    std::string mode = "DsssRate2Mbps"; ///< The rate of unicast data; Ht and He modes too.
    bool sensesFar = true;  ///< Senses to 550 m; otherwise ns-3's defaults, with hidden terminals.
    bool fades = false;     ///< With sensesFar: Rayleigh fading, drawn for each frame.
    bool isWavelan = false; ///< ns-2's radio in place of Wi-Fi; it ignores mode and fades.
};

/// Gives the nodes Wi-Fi or WaveLAN devices on one channel, with streams from `stream` on.
NetDeviceContainer InstallRadios(const Radio& radio, const NodeContainer& nodes, int64_t& stream);

/// A place, in steps.
struct Place
{
    double x;
    double y = 0;
};

/// An IP packet that a node handed to a real interface.
struct Sent
{
    uint32_t node;
    uint32_t interface;
    Ipv4Header header;
    bool isControl;
    Ptr<Packet> payload; ///< For control packets, without the UDP header.
};

/// Numbered UDP packets from one socket, and their arrivals.
class Flow
{
  public:
    struct Arrival
    {
        uint32_t node;
        uint32_t number;
        uint32_t size;
        uint32_t ttl;
        double time;
    };

    Flow(Ptr<Node> from, Address to);

    /// Sends `count` packets at once.
    Flow& Send(uint32_t count = 1, uint32_t size = 64);
    /// Sends a packet now and after each `interval`, until Stop.
    Flow& Stream(double interval, uint32_t size = 64);
    void Stop();
    void SetHopLimit(uint8_t limit);
    /// The port that its sinks listen on.
    uint16_t Port() const;

    /// How many packets arrived, copies included.
    size_t Delivered() const;
    /// Every packet arrived, once and in order.
    bool IsIntact() const;
    /// The longest time with no arrival, from `since` to now.
    double LongestGap(double since) const;

    Ptr<Socket> socket;
    uint32_t sent = 0;
    uint32_t refused = 0;
    std::vector<Arrival> arrivals;

  private:
    friend class Network;
    void Receive(Ptr<Socket> sink);

    Address m_to;
    EventId m_next;
};

/// One simulation. Node n has the address 10.k.0.(n + 1) on the k-th link that is added.
/// Under IPv6 it has the address that stands for that one, and is told of in IPv4's terms.
class Network
{
  public:
    explicit Network(const Subject& subject);
    ~Network();
    Network(const Network&) = delete;
    Network& operator=(const Network&) = delete;

    /// Destroys the simulation and begins another, with the same helper.
    void Restart();

    /// Sets an attribute on the helper.
    void Set(const std::string& name, const std::string& value);
    /// Gives LOADng's helper a callback for the links' costs, or their qualities.
    void PriceLinks(LinkCallback price, bool isQuality);
    int64_t AssignStreams(const NodeContainer& some, int64_t stream);
    /// Adds nodes with the protocol, or with plain static routing.
    void AddNodes(const std::vector<Place>& places, bool runProtocol = true);
    NetDeviceContainer AddRadios(const std::vector<uint32_t>& members);
    /// A point-to-point link for two members; Ethernet for more.
    void AddWire(const std::vector<uint32_t>& members);
    /// Gives the devices the addresses of a new link.
    void Number(const NetDeviceContainer& devices);

    /// Nodes at these places with one radio each, warmed up.
    void Build(const std::vector<Place>& places);
    /// Builds a line of nodes, one step apart.
    void BuildChain(uint32_t length);
    /// Builds 0 - {1, 2} - 3.
    void BuildDiamond();
    void WarmUp();

    void Run(double seconds);
    /// Runs for `seconds`, and for as long as the protocol may take to follow a change.
    void RunRepair(double seconds);
    double Now() const;
    void Move(uint32_t node, Place place);
    void MoveAway(uint32_t node);

    /// A flow to an address, on which every node listens.
    Flow& Open(uint32_t from, Ipv4Address to);
    Flow& Open(uint32_t from, uint32_t to);

    static Ipv4Address AddressOf(uint32_t node, uint32_t link = 1);
    /// The subnet of a link, as AttachedNetworks takes it.
    std::string SubnetOf(uint32_t link) const;
    Address SocketAddress(Ipv4Address address, uint16_t port) const;
    bool IsIpv6() const;

    /// These two are null under IPv6.
    Ptr<Ipv4> Ip(uint32_t node) const;
    Ptr<AgentRouting> Routing(uint32_t node) const;

    /// Calls `function` with a node's Ipv4 or Ipv6.
    template <typename Function>
    auto WithIp(uint32_t node, Function function) const
    {
        return IsIpv6() ? function(nodes.Get(node)->GetObject<Ipv6>()) : function(Ip(node));
    }

    /// Calls `function` with a node's protocol, of either IP version.
    template <typename Function>
    auto WithRouting(uint32_t node, Function function) const
    {
        return IsIpv6() ? function(nodes.Get(node)->GetObject<loadng6::RoutingProtocol>())
                        : function(Routing(node));
    }

    /// A node's protocol, of either IP version.
    Ptr<Object> Agent(uint32_t node) const;
    Ptr<NetDevice> Device(uint32_t node, uint32_t interface = 1) const;
    bool IsUp(uint32_t node, uint32_t interface = 1) const;
    /// IPv6 forgets the address of an interface that goes down. Here it comes back, as in IPv4.
    void SetUp(uint32_t node, bool isUp, uint32_t interface = 1);
    void SetForwarding(uint32_t node, bool isOn);
    void AddAddress(uint32_t node, Ipv4Address address, const char* prefix, uint32_t interface = 1);
    /// Replaces the address of interface 1.
    void ChangeAddress(uint32_t node, Ipv4Address address);
    void SetDefaultRoute(uint32_t node, Ipv4Address gateway, uint32_t interface = 1);
    void Exclude(uint32_t node, uint32_t interface);
    void Discover(uint32_t node, Ipv4Address destination);

    std::vector<Route> RoutesOf(uint32_t node) const;
    /// The usable route of `from`; one of no hops if there is none.
    Route RouteOf(uint32_t from, Ipv4Address to) const;
    /// The node that is the next hop of `from`. Throws if there is none.
    uint32_t NextNode(uint32_t from, uint32_t to) const;
    /// A counter's sum over all nodes.
    uint64_t Count(const std::string& counter) const;
    /// How many data packets a node sent on an interface.
    size_t DataSent(uint32_t node, uint32_t interface = 1) const;

    /// Connects a trace source to a function that lives as long as the network.
    template <typename... Args, typename Function>
    void Trace(Ptr<Object> source, const std::string& name, Function function)
    {
        auto sink = std::make_shared<Sink<Args...>>(Sink<Args...>{function});
        m_sinks.push_back(sink);
        if (!source->TraceConnectWithoutContext(name,
                                                MakeCallback(&Sink<Args...>::Call, sink.get())))
        {
            throw std::logic_error("no trace source " + name);
        }
    }

    /// Everything that one of a node's own trace sources reports from now on.
    template <typename Event>
    const std::vector<Event>& Record(uint32_t node, const std::string& name)
    {
        auto events = std::make_shared<std::vector<Event>>();
        using Event6 = decltype(Ipv6FormOf(std::declval<Event>()));
        IsIpv6() ? Trace<const Event6&>(
                       Agent(node),
                       name,
                       [events](const Event6& event) { events->push_back(ToIpv4(event)); })
                 : Trace<const Event&>(Agent(node), name, [events](const Event& event) {
                       events->push_back(event);
                   });
        return *events;
    }

    const Subject& subject;
    std::unique_ptr<AgentHelper> helper;
    Loadng6Helper helper6;
    Radio radio;              ///< For radios and nodes yet to be added.
    bool isTuned = false;     ///< The case runs under Tuning=auto.
    bool inList = false;      ///< Install in an Ipv4ListRouting, above static routing.
    const char* mask = "/24"; ///< For links yet to be added.
    NodeContainer nodes;
    std::vector<Sent> sent;
    /// The type of each ICMPv6 message that a node sent. None is in `sent`.
    std::multiset<uint8_t> icmpSent;

  private:
    template <typename... Args>
    struct Sink
    {
        void Call(Args... args)
        {
            function(args...);
        }

        std::function<void(Args...)> function;
    };

    NodeContainer Select(const std::vector<uint32_t>& members) const;
    void OnSent(Ptr<const Packet> packet, Ptr<Ipv4> ipv4, uint32_t interface);
    void OnSent6(Ptr<const Packet> packet, Ptr<Ipv6> ipv6, uint32_t interface);
    void NoteSent(Sent record);

    uint32_t m_links = 0;
    int64_t m_stream = 0;
    /// By node and interface.
    std::map<std::pair<uint32_t, uint32_t>, Ipv4Address> m_addresses;
    std::deque<Flow> m_flows;
    std::vector<std::shared_ptr<void>> m_sinks;
};

} // namespace ns3::jitroute::test

#endif
