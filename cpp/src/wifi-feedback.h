// SPDX-License-Identifier: MIT

#ifndef JITROUTE_WIFI_FEEDBACK_H
#define JITROUTE_WIFI_FEEDBACK_H

#include "bridge.h"
#include "late-agreements.h"
#include "trace-connections.h"

#include "ns3/jitroute-compat.h"
#include "ns3/jitroute-link-feedback.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-mode.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy-common.h"

#include <memory>

namespace ns3::jitroute
{

class WifiMeter;

/// Turns a Wi-Fi device's traces into link reports.
class WifiFeedback : public LinkFeedback
{
  public:
    explicit WifiFeedback(WifiNetDevice& device);
    ~WifiFeedback() override;

    Time GetAirtime(uint32_t size) override;
    uint32_t GetBacklog() override;
    bool StartMeasuring() override;
    MacSample TakeSample() override;
    DcfTimings GetTimings(uint32_t size) override;

  private:
    void DoDispose() override;
    void Watch(Ptr<WifiMac> mac);
    void OnAcked(Ptr<const compat::Mpdu> mpdu);
    void OnDataFailed(Mac48Address neighbor);
    void OnRtsFailed(Mac48Address neighbor);
    void OnDropped(WifiMacDropReason reason, Ptr<const compat::Mpdu> mpdu);
    void ReportLoss(LinkEvent event, Mac48Address neighbor, Ptr<const Packet> msdu);
    void OnSending(Ptr<const Packet> frame, double watts);
    void OnDecoded(Ptr<const Packet> frame, double snr, WifiMode mode, WifiPreamble preamble);

    WifiNetDevice& m_device;
    /// Of a WAVE device, the first of each.
    Ptr<WifiMac> m_mac;
    Ptr<WifiPhy> m_phy;
    /// Found when it is first needed.
    Ptr<Txop> m_txop;
    /// The neighbour of the last data frame that went unanswered, until the next frame leaves.
    std::optional<Mac48Address> m_unanswered;
    /// The protocol of the last packet overheard, which only its first fragment names.
    uint16_t m_overheard = 0;
    std::unique_ptr<WifiMeter> m_meter;
    bool m_hasBlockAck;
    bool m_hasOneMac;
    rust::Box<ffi::Attempts> m_attempts;
    LateAgreements<> m_lateAgreements;
    TraceConnections m_connections;
};

} // namespace ns3::jitroute

#endif
