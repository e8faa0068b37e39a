// SPDX-License-Identifier: MIT

#include "ns3/wavelan-helper.h"

#include "attributes.h"

#include "ns3/llc-snap-header.h"
#include "ns3/string.h"
#include "ns3/wifi-mac-header.h"

namespace ns3
{
namespace
{

constexpr uint16_t SEQUENCE_NUMBERS = 4096;
constexpr int64_t LONGEST_DURATION_US = 0x7fff;

/// The frame as 802.11 would have it, so that Wireshark finds the packet: with three addresses and
/// an LLC header, where the air had four addresses and none.
void
Capture(Ptr<PcapFileWrapper> file, const jitroute::WavelanFrame& frame)
{
    static const std::map<std::string, WifiMacType> types = {{"rts", WIFI_MAC_CTL_RTS},
                                                             {"cts", WIFI_MAC_CTL_CTS},
                                                             {"data", WIFI_MAC_DATA},
                                                             {"ack", WIFI_MAC_CTL_ACK}};
    WifiMacHeader header;
    header.SetType(types.at(frame.type));
    header.SetDsNotFrom();
    header.SetDsNotTo();
    header.SetNoMoreFragments();
    frame.retry ? header.SetRetry() : header.SetNoRetry();
    header.SetRawDuration(std::min(frame.reservation.GetMicroSeconds(), LONGEST_DURATION_US));
    header.SetAddr1(frame.receiver);
    header.SetAddr2(frame.sender);
    header.SetSequenceNumber(frame.sequence % SEQUENCE_NUMBERS);
    header.SetFragmentNumber(0);
    const Ptr<Packet> body = frame.packet ? frame.packet->Copy() : Create<Packet>();
    if (frame.packet)
    {
        LlcSnapHeader llc;
        llc.SetType(frame.protocol);
        body->AddHeader(llc);
    }
    file->Write(frame.start, header, body);
}

} // namespace

WavelanHelper::WavelanHelper()
{
    m_factory.SetTypeId(WavelanNetDevice::GetTypeId());
}

void
WavelanHelper::SetDeviceAttribute(std::string name, const AttributeValue& value)
{
    // These two belong to the device, and not to the radio.
    if (name == "Mtu" || name == "ControlBypassesIp")
    {
        return m_factory.Set(name, value);
    }
    m_factory.Set(name,
                  StringValue(jitroute::CheckSetting(jitroute::ffi::Table::Wavelan, name, value)));
}

NetDeviceContainer
WavelanHelper::Install(const NodeContainer& nodes) const
{
    return Install(nodes, CreateObject<WavelanChannel>());
}

NetDeviceContainer
WavelanHelper::Install(const NodeContainer& nodes, Ptr<WavelanChannel> channel) const
{
    NetDeviceContainer devices;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        const auto device = m_factory.Create<WavelanNetDevice>();
        device->SetAddress(Mac48Address::Allocate());
        device->Attach(channel);
        (*node)->AddDevice(device);
        devices.Add(device);
    }
    return devices;
}

int64_t
WavelanHelper::AssignStreams(const NetDeviceContainer& devices, int64_t stream)
{
    int64_t used = 0;
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        if (const auto wavelan = DynamicCast<WavelanNetDevice>(*device))
        {
            used += wavelan->AssignStreams(stream + used);
        }
    }
    return used;
}

void
WavelanHelper::EnablePcapInternal(std::string prefix, Ptr<NetDevice> device, bool, bool isWholeName)
{
    if (!DynamicCast<WavelanNetDevice>(device))
    {
        return;
    }
    PcapHelper pcap;
    const std::string name = isWholeName ? prefix : pcap.GetFilenameFromDevice(prefix, device);
    const auto file = pcap.CreateFile(name, std::ios::out, PcapHelper::DLT_IEEE802_11);
    for (const char* source : {"FrameTx", "FrameRx"})
    {
        device->TraceConnectWithoutContext(source, MakeBoundCallback(&Capture, file));
    }
}

} // namespace ns3
