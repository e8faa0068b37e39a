// SPDX-License-Identifier: MIT

// The radio's station manager: ns-3's constant rates, and on request a retry limit for RTS frames.

#include "network.h"

#include "ns3/constant-rate-wifi-manager.h"
#include "ns3/uinteger.h"

#include <utility>

namespace ns3::jitroute::driver
{
namespace
{

/// ns-3.37 counts an unanswered RTS as a short retry, but tests the count of long ones.
class StationManager : public ConstantRateWifiManager
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId type =
            TypeId("ns3::jitroute::Radio")
                .SetParent<ConstantRateWifiManager>()
                .AddConstructor<StationManager>()
                .AddAttribute("RtsRetryLimit",
                              "A frame is given up after this many unanswered RTS frames in a row. "
                              "Zero leaves that to ns-3.",
                              UintegerValue(0),
                              MakeUintegerAccessor(&StationManager::m_limit),
                              MakeUintegerChecker<uint32_t>());
        return type;
    }

    // Not marked as an override: the releases that keep the limit themselves lack this hook.
    virtual bool DoNeedRetransmission(WifiRemoteStation*, Ptr<const Packet> packet, bool normally)
    {
        if (!std::exchange(m_rtsFailed, false) || m_limit == 0)
        {
            return normally;
        }
        m_unanswered = std::exchange(m_packet, packet) == packet ? m_unanswered + 1 : 1;
        return normally && m_unanswered < m_limit;
    }

  private:
    void DoReportRtsFailed(WifiRemoteStation*) override
    {
        m_rtsFailed = true;
    }

    void DoReportRtsOk(WifiRemoteStation*, double, WifiMode, double) override
    {
        m_packet = nullptr;
    }

    void DoReportFinalRtsFailed(WifiRemoteStation*) override
    {
        m_packet = nullptr;
    }

    uint32_t m_limit = 0;
    bool m_rtsFailed = false;
    /// The frame whose RTS last went unanswered, and how often in a row.
    Ptr<const Packet> m_packet;
    uint32_t m_unanswered = 0;
};

NS_OBJECT_ENSURE_REGISTERED(StationManager);

} // namespace

std::string
StationManagerType()
{
    return StationManager::GetTypeId().GetName();
}

} // namespace ns3::jitroute::driver
