// SPDX-License-Identifier: MIT

#ifndef JITROUTE_LINK_FEEDBACK_H
#define JITROUTE_LINK_FEEDBACK_H

#include "ns3/address.h"
#include "ns3/nstime.h"
#include "ns3/object.h"
#include "ns3/packet.h"
#include "ns3/traced-callback.h"

#include <functional>
#include <optional>

namespace ns3::jitroute
{

template <typename>
class Host;

/// What a MAC can learn about a neighbour.
enum class LinkEvent
{
    Acknowledged,     ///< It acknowledged a unicast frame.
    AttemptFailed,    ///< One attempt to reach it went unanswered.
    Failed,           ///< The MAC gave up a frame for it.
    Overheard,        ///< It was heard sending a unicast data frame, to anyone.
    Congested,        ///< A frame for it was lost on this side, which says nothing about the link.
    AcknowledgedLate, ///< Its acknowledgement came after the attempt was counted as failed.
    FailedAlong,      ///< A further packet was in the frame that has just been reported as Failed.
};

/// One report of a MAC (trace source Report).
struct LinkReport
{
    LinkEvent event;          ///< What happened.
    Address neighbor;         ///< The neighbour's link address.
    Ptr<const Packet> packet; ///< What was lost, as NetDevice::Send got it; or null.
    uint16_t protocol;        ///< That packet's protocol number, or the overheard one's; else 0.

    using TracedCallback = void (*)(const LinkReport&); ///< A sink's signature.
};

/// What a MAC saw since the previous sample. SACA estimates its delay from this.
struct MacSample
{
    uint32_t arrivals = 0;    ///< Unicast frames handed to the MAC.
    uint32_t served = 0;      ///< Unicast frames that it finished with, acknowledged or not.
    Time serviceTime;         ///< The time that those spent at the head of the queue.
    Time busyTime;            ///< The time for which the radio sent, or sensed any signal.
    Time reservedTime;        ///< The time of its own frames, of decoded ones, and of their NAV.
    uint32_t queueLength = 0; ///< The frames that wait or are being sent now.
    /// The time that all frames spent so, added up. Without it, queueLength stands for the whole
    /// time.
    std::optional<Time> queuedTime;
};

/// The timings of sending one unicast packet by 802.11's distributed coordination function.
struct DcfTimings
{
    Time slot;          ///< One backoff slot.
    Time sifs;          ///< The gap before an answer.
    Time difs;          ///< The idle time before a backoff.
    Time data;          ///< The airtime of the data frame.
    Time ack;           ///< The airtime of its acknowledgement.
    Time rts;           ///< The airtime of an RTS; zero if none is sent.
    Time cts;           ///< The airtime of a CTS.
    uint32_t cwMin = 0; ///< The contention window of a first attempt.
    uint32_t cwMax = 0; ///< The largest contention window.
    /// Only the NAV keeps a station from answering. SACA then reads reservedTime, not busyTime.
    bool answersDespiteCarrier = false;
};

/**
 * All that jitroute's protocols hear from a MAC.
 *
 * WavelanNetDevice has one, and the protocols make one for Wi-Fi and for 6LoWPAN over 802.15.4. For
 * any other device, aggregate one to it before the simulation starts, and call Report from the MAC.
 * The first three virtual methods serve LOADng's Tuning auto, and the other three serve SACA.
 */
class LinkFeedback : public Object
{
  public:
    static constexpr uint16_t IPV4 = 0x0800; ///< The protocol number of IPv4.
    static constexpr uint16_t IPV6 = 0x86dd; ///< The protocol number of IPv6.

    /// \return The TypeId, with the trace source Report.
    static TypeId GetTypeId();

    /**
     * Tells the protocols of an event. They send nothing before this has returned.
     * \param event What happened.
     * \param neighbor The neighbour's link address.
     * \param packet For a loss, the packet that was lost, with its IP header.
     * \param protocol The protocol number of the packet that was lost or overheard. Without it, a
     * lost packet is taken for IPv4, and an overheard one counts for both IP versions.
     */
    void Report(LinkEvent event,
                const Address& neighbor,
                Ptr<const Packet> packet = nullptr,
                uint16_t protocol = 0);

    /**
     * A MAC that measures its links calls this before it passes a frame up, for LinkMetric lqi.
     * \param quality The frame's chance of arriving: more than 0, and at most 1.
     */
    void NoteQuality(double quality);

    /**
     * A MAC may offer a packet for a group here before it passes it up. A control packet of ours
     * then skips the IP stack and its trace sources, which takes a fraction of the time.
     * \param packet The packet, with its IP header.
     * \param protocol Its protocol number.
     * \param from The sender's link address.
     * \return Whether the packet was taken. If not, pass it up as usual.
     */
    bool Offer(const Packet& packet, uint16_t protocol, const Address& from);

    /**
     * \param size The size of an IP packet, in bytes.
     * \return How long its broadcast is on the air; zero if that is not known.
     */
    virtual Time GetAirtime(uint32_t size);

    /// \return How many frames wait or are being sent; zero if that is not known.
    virtual uint32_t GetBacklog();

    /**
     * A MAC that can, gives up the frames that wait for a neighbour, and reports each as Failed.
     * \param neighbor The link address of a neighbour whose link has broken.
     */
    virtual void Recall(const Address& neighbor);

    /// \return Whether the next two methods work from now on. Each SACA agent asks until they do.
    virtual bool StartMeasuring();

    /// \return What the MAC saw since the previous call.
    virtual MacSample TakeSample();

    /**
     * \param size The size of an IP packet, in bytes.
     * \return The timings of sending it.
     */
    virtual DcfTimings GetTimings(uint32_t size);

  private:
    template <typename>
    friend class Host;

    std::function<bool(const Packet&, const Address&)> m_takeIpv4;
    std::optional<double> m_quality;
    TracedCallback<const LinkReport&> m_reportTrace;
};

} // namespace ns3::jitroute

#endif
