// SPDX-License-Identifier: MIT

#ifndef WAVELAN_NET_DEVICE_H
#define WAVELAN_NET_DEVICE_H

#include "jitroute-link-feedback.h"
#include "wavelan-channel.h"

#include "ns3/mac48-address.h"
#include "ns3/net-device.h"
#include "ns3/random-variable-stream.h"

#include <map>
#include <string>

namespace ns3
{

namespace jitroute
{

template <typename>
class SettingAccessor;

/// A frame that a WavelanNetDevice sent (trace source FrameTx), decoded (FrameRx), or lost or
/// refused (FrameDrop).
struct WavelanFrame
{
    std::string type;         ///< rts, cts, data or ack.
    Mac48Address sender;      ///< The device that sent it.
    Mac48Address receiver;    ///< The device or group that it is for.
    Time start;               ///< When its first bit left the sender.
    Time airtime;             ///< How long it was on the air.
    Time reservation;         ///< Its duration field: for how long after its end it sets the NAV.
    Ptr<const Packet> packet; ///< A data frame's packet; otherwise null.
    uint16_t protocol;        ///< That packet's protocol number.
    uint64_t sequence;        ///< That packet's number among its sender's.
    bool retry;               ///< That packet has been on the air before.
    /// For FrameDrop: collision, captured, sending, busy, unexpected or duplicate.
    std::string reason;

    using TracedCallback = void (*)(const WavelanFrame&); ///< A sink's signature.
};

/// The totals of one WavelanNetDevice.
struct WavelanCounters
{
    uint64_t frames = 0;              ///< Frames of every kind that it put on the air.
    uint64_t collisions = 0;          ///< Frames from within range that it could not decode.
    uint64_t collisionsAddressed = 0; ///< Those for which ns-2's trace would have a COL line.
};

} // namespace jitroute

/**
 * The 802.11 radio of ns-2.35, from its interface queue down to propagation.
 *
 * Its node needs a MobilityModel. WavelanHelper makes and connects the devices.
 */
class WavelanNetDevice : public NetDevice
{
  public:
    /// \return The TypeId, with every setting of the radio as an attribute.
    static TypeId GetTypeId();
    WavelanNetDevice();
    ~WavelanNetDevice() override;

    /**
     * Joins a channel, once. Attributes that contradict each other throw std::invalid_argument.
     * \param channel The channel.
     */
    void Attach(Ptr<WavelanChannel> channel);

    /**
     * Fixes the random stream behind the backoffs that the device draws from now on.
     * \param stream The stream to use.
     * \return How many streams were used: 1.
     */
    int64_t AssignStreams(int64_t stream);

    /**
     * Cuts the device from the air, or puts it back. Its MAC and its node go on working meanwhile.
     * \param isOn Whether it hears and is heard.
     */
    void SetOnAir(bool isOn);

    /// \return Its totals so far.
    jitroute::WavelanCounters GetCounters() const;

    /// Returns false, and fires MacTxDrop, for a packet that exceeds the MTU, and after disposal.
    bool Send(Ptr<Packet> packet, const Address& to, uint16_t protocol) override;
    bool SendFrom(Ptr<Packet>, const Address&, const Address&, uint16_t) override;
    bool SupportsSendFrom() const override;
    void SetReceiveCallback(ReceiveCallback callback) override;
    void SetPromiscReceiveCallback(PromiscReceiveCallback callback) override;
    void SetIfIndex(uint32_t index) override;
    uint32_t GetIfIndex() const override;
    Ptr<Channel> GetChannel() const override;
    void SetAddress(Address address) override;
    Address GetAddress() const override;
    bool SetMtu(uint16_t mtu) override;
    uint16_t GetMtu() const override;
    bool IsLinkUp() const override;
    void AddLinkChangeCallback(Callback<void> callback) override;
    bool IsBroadcast() const override;
    Address GetBroadcast() const override;
    bool IsMulticast() const override;
    Address GetMulticast(Ipv4Address group) const override;
    Address GetMulticast(Ipv6Address group) const override;
    bool IsBridge() const override;
    bool IsPointToPoint() const override;
    Ptr<Node> GetNode() const override;
    void SetNode(Ptr<Node> node) override;
    bool NeedsArp() const override;

  protected:
    void DoInitialize() override;
    void DoDispose() override;

  private:
    class Feedback;
    friend class jitroute::Air;
    template <typename>
    friend class jitroute::SettingAccessor;

    jitroute::Air& GetAir() const;
    void Reseed();
    void ChangeSetting(const std::string& name, const std::string& value);
    void Receive(Ptr<const Packet> sent, uint16_t protocol, Mac48Address from, Mac48Address to);
    void Report(jitroute::LinkEvent, Mac48Address neighbor, Ptr<const Packet> lost, uint16_t);

    Ptr<Node> m_node;
    Ptr<WavelanChannel> m_channel;
    Ptr<jitroute::Air> m_air;
    Ptr<jitroute::LinkFeedback> m_feedback;
    Ptr<UniformRandomVariable> m_seedSource;
    Mac48Address m_address;
    uint32_t m_station = 0;
    /// The context of its events: the node's id.
    uint32_t m_context = UINT32_MAX;
    uint32_t m_ifIndex = 0;
    uint16_t m_mtu = 0;
    bool m_bypassesIp = false;
    std::map<std::string, std::string> m_settings;
    ReceiveCallback m_receive;
    PromiscReceiveCallback m_receivePromiscuously;

    TracedCallback<> m_linkChanges;
    TracedCallback<Ptr<const Packet>> m_macTxTrace;
    TracedCallback<Ptr<const Packet>> m_macTxDropTrace;
    TracedCallback<Ptr<const Packet>> m_macRxTrace;
    TracedCallback<const jitroute::WavelanFrame&> m_frameTxTrace;
    TracedCallback<const jitroute::WavelanFrame&> m_frameRxTrace;
    TracedCallback<const jitroute::WavelanFrame&> m_frameDropTrace;
};

} // namespace ns3

#endif
