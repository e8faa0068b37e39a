// SPDX-License-Identifier: MIT

#ifndef JITROUTE_LINK_FEEDBACK_H
#define JITROUTE_LINK_FEEDBACK_H

#include "ns3/address.h"
#include "ns3/nstime.h"
#include "ns3/object.h"
#include "ns3/packet.h"
#include "ns3/traced-callback.h"

namespace ns3::jitroute
{

/// What a MAC can learn about a neighbour.
enum class LinkEvent
{
    Acknowledged,  ///< It acknowledged a unicast frame.
    AttemptFailed, ///< One attempt to reach it went unanswered.
    Failed,        ///< The MAC gave up a frame for it.
    Overheard,     ///< It was heard sending a unicast data frame, to anyone.
    Congested,     ///< A frame for it was lost on this side, which says nothing about the link.
};

/// One report of a MAC (trace source Report).
struct LinkReport
{
    LinkEvent event;          ///< What happened.
    Address neighbor;         ///< The neighbour's link address.
    Ptr<const Packet> packet; ///< What was lost, as NetDevice::Send got it; or null.
    uint16_t protocol;        ///< That packet's protocol number.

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
};

/**
 * All that jitroute's protocols hear from a MAC.
 *
 * WavelanNetDevice has one, and the protocols make one for a WifiNetDevice. For any other device,
 * aggregate one to it before the simulation starts, and call Report from the MAC. To give SACA its
 * measurements too, override the three virtual methods.
 */
class LinkFeedback : public Object
{
  public:
    /// \return The TypeId, with the trace source Report.
    static TypeId GetTypeId();

    /**
     * Tells the protocols of an event. They send nothing before this has returned.
     * \param event What happened.
     * \param neighbor The neighbour's link address.
     * \param packet For Failed and Congested, the packet that was lost, with its IP header.
     * \param protocol That packet's protocol number; by default IPv4's.
     */
    void Report(LinkEvent event,
                const Address& neighbor,
                Ptr<const Packet> packet = nullptr,
                uint16_t protocol = 0x0800);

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
    TracedCallback<const LinkReport&> m_reportTrace;
};

} // namespace ns3::jitroute

#endif
