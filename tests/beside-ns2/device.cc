// SPDX-License-Identifier: MIT

// Trials on ns-3's devices, with no IP stack: jitroute-beside-ns2 wavelan|wifi SEEDS < TRIAL.
// compare.py describes the input and the output.

#include "jitroute-test-network.h"

#include "ns3/config.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"
#include "ns3/wavelan-net-device.h"

#include <cstring>
#include <iostream>
#include <sstream>

using namespace ns3;

namespace
{

constexpr uint16_t IPV4 = 0x0800;

/// It follows an IP and a UDP header.
struct Message
{
    uint32_t number;
    /// Zero for the packets of a flow.
    uint32_t hops;
};

constexpr size_t MESSAGE_OFFSET = 28;

class Trial
{
  public:
    Trial(bool isWavelan, const std::string& text)
    {
        std::istringstream in(text);
        uint32_t rtsThreshold = 0;
        in >> rtsThreshold >> m_seconds;
        Config::SetDefault("ns3::WavelanNetDevice::RtsThreshold", UintegerValue(rtsThreshold));
        Config::SetDefault("ns3::WifiRemoteStationManager::RtsCtsThreshold",
                           UintegerValue(rtsThreshold));
        for (std::string kind; in >> kind;)
        {
            Read(kind, in);
        }
        int64_t stream = 0;
        m_jitter->SetStream(stream++);
        jitroute::test::Radio radio;
        radio.isWavelan = isWavelan;
        m_devices = InstallRadios(radio, m_nodes, stream);
        for (uint32_t id = 0; id < m_devices.GetN(); ++id)
        {
            m_devices.Get(id)->SetReceiveCallback(MakeCallback(&Trial::Receive, this));
        }
    }

    void Run()
    {
        Simulator::Stop(Seconds(m_seconds));
        Simulator::Run();
        std::cout << "result";
        for (const Flow& flow : m_flows)
        {
            std::cout << ' ' << flow.delivered;
        }
        if (m_relayed > 0)
        {
            PrintFloodTotals();
        }
        std::cout << std::endl;
        Simulator::Destroy();
    }

  private:
    struct Flow
    {
        uint32_t from;
        int32_t to;
        uint32_t counter;
        uint32_t bytes;
        double interval;
        uint64_t delivered;
    };

    void Read(const std::string& kind, std::istream& in)
    {
        double time = 0;
        uint32_t id = 0;
        Vector place;
        if (kind == "node" && in >> place.x >> place.y)
        {
            const auto model = CreateObject<ConstantPositionMobilityModel>();
            model->SetPosition(place);
            m_nodes.Create(1);
            m_nodes.Get(m_nodes.GetN() - 1)->AggregateObject(model);
        }
        else if (Flow flow{}; kind == "flow" && in >> flow.from >> flow.to >> flow.counter >>
                                                    flow.bytes >> flow.interval)
        {
            Simulator::ScheduleNow(&Trial::Stream, this, m_flows.size());
            m_flows.push_back(flow);
        }
        else if (kind == "move" && in >> time >> id >> place.x >> place.y)
        {
            const auto model = m_nodes.Get(id)->GetObject<MobilityModel>();
            Simulator::Schedule(Seconds(time), &MobilityModel::SetPosition, model, place);
        }
        else if (uint32_t number = 0, bytes = 0; kind == "flood" && in >> time >> id >> number >>
                                                                        bytes >> m_leastWait >>
                                                                        m_mostWait)
        {
            m_bestHops[{id, number}] = 0;
            Simulator::Schedule(Seconds(time), &Trial::Relay, this, id, bytes, Message{number, 1});
        }
        else
        {
            throw std::invalid_argument("cannot read a line that begins " + kind);
        }
    }

    /// A flood's packets go to the port of routing protocols, so that they pass others in the queue
    /// as ns-2's messages do.
    static Ptr<Packet> MakePacket(uint32_t size, Message message)
    {
        std::vector<uint8_t> bytes(size);
        bytes[0] = 0x45;
        bytes[9] = 17;
        const uint16_t port = message.hops > 0 ? 269 : 9;
        bytes[22] = port >> 8;
        bytes[23] = port & 0xff;
        std::memcpy(&bytes[MESSAGE_OFFSET], &message, sizeof message);
        return Create<Packet>(bytes.data(), size);
    }

    void Stream(uint32_t number)
    {
        const Flow& flow = m_flows[number];
        const Ptr<NetDevice> device = m_devices.Get(flow.from);
        const Address to =
            flow.to < 0 ? device->GetBroadcast() : m_devices.Get(flow.to)->GetAddress();
        device->Send(MakePacket(flow.bytes, {number, 0}), to, IPV4);
        Simulator::Schedule(Seconds(flow.interval), &Trial::Stream, this, number);
    }

    void Relay(uint32_t id, uint32_t bytes, Message message)
    {
        ++m_relayed;
        const Ptr<NetDevice> device = m_devices.Get(id);
        device->Send(MakePacket(bytes, message), device->GetBroadcast(), IPV4);
    }

    bool Receive(Ptr<NetDevice> device, Ptr<const Packet> packet, uint16_t, const Address&)
    {
        uint8_t start[MESSAGE_OFFSET + sizeof(Message)];
        packet->CopyData(start, sizeof start);
        Message message;
        std::memcpy(&message, start + MESSAGE_OFFSET, sizeof message);
        const uint32_t id = device->GetNode()->GetId();
        if (message.hops == 0)
        {
            m_flows[message.number].delivered += m_flows[message.number].counter == id;
            return true;
        }
        ++m_received;
        uint32_t& best = m_bestHops.try_emplace({id, message.number}, UINT32_MAX).first->second;
        if (message.hops < best)
        {
            best = message.hops++;
            const Time wait = Seconds(m_jitter->GetValue(m_leastWait, m_mostWait));
            Simulator::Schedule(wait, &Trial::Relay, this, id, packet->GetSize(), message);
        }
        return true;
    }

    /// Wi-Fi has no count of COL lines, and its frames are taken to be the packets handed to it.
    void PrintFloodTotals() const
    {
        if (!DynamicCast<WavelanNetDevice>(m_devices.Get(0)))
        {
            std::cout << ' ' << m_relayed << ' ' << m_received << " nan";
            return;
        }
        jitroute::WavelanCounters totals;
        for (uint32_t id = 0; id < m_devices.GetN(); ++id)
        {
            const auto counters = DynamicCast<WavelanNetDevice>(m_devices.Get(id))->GetCounters();
            totals.frames += counters.frames;
            totals.collisionsAddressed += counters.collisionsAddressed;
        }
        std::cout << ' ' << totals.frames << ' ' << m_received << ' ' << totals.collisionsAddressed;
    }

    double m_seconds = 0;
    NodeContainer m_nodes;
    NetDeviceContainer m_devices;
    std::vector<Flow> m_flows;
    Ptr<UniformRandomVariable> m_jitter = CreateObject<UniformRandomVariable>();
    double m_leastWait = 0;
    double m_mostWait = 0;
    /// By node and flood.
    std::map<std::pair<uint32_t, uint32_t>, uint32_t> m_bestHops;
    uint64_t m_relayed = 0;
    uint64_t m_received = 0;
};

} // namespace

int
main(int argc, char* argv[])
{
    if (argc != 3)
    {
        std::cerr << "usage: " << argv[0] << " wavelan|wifi SEEDS < TRIAL" << std::endl;
        return 2;
    }
    std::ostringstream text;
    text << std::cin.rdbuf();
    for (int seed = 1; seed <= std::stoi(argv[2]); ++seed)
    {
        RngSeedManager::SetRun(seed);
        Trial(argv[1] == std::string("wavelan"), text.str()).Run();
    }
}
