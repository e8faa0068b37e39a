// SPDX-License-Identifier: MIT

#include "jitroute-test-network.h"

#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/wavelan-helper.h"
#include "ns3/wifi-net-device.h"
#include "ns3/yans-wifi-helper.h"

namespace ns3::jitroute::test
{
namespace
{

/// Decodes to 250 m and senses to 550 m, after ns-2's WaveLAN.
void
ConfigureFarSensing(YansWifiPhyHelper& phy, bool fades, int64_t& stream)
{
    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::TwoRayGroundPropagationLossModel",
                               "Frequency",
                               DoubleValue(914e6),
                               "HeightAboveZ",
                               DoubleValue(1.5));
    if (fades)
    {
        const DoubleValue one(1);
        channel.AddPropagationLoss("ns3::NakagamiPropagationLossModel", "m1", one, "m2", one);
    }
    Ptr<YansWifiChannel> medium = channel.Create();
    stream += channel.AssignStreams(medium, stream);
    phy.SetChannel(medium);
    phy.Set("TxPowerStart", DoubleValue(24.5));
    phy.Set("TxPowerEnd", DoubleValue(24.5));
    phy.Set("RxSensitivity", DoubleValue(-78.484));
    phy.Set("CcaEdThreshold", DoubleValue(-78.07));
    if (TypeId::AttributeInformation info;
        WifiPhy::GetTypeId().LookupAttributeByName("CcaSensitivity", &info))
    {
        phy.Set("CcaSensitivity", DoubleValue(-78.07));
    }
    phy.SetPreambleDetectionModel("ns3::ThresholdPreambleDetectionModel",
                                  "MinimumRssi",
                                  DoubleValue(-64.37));
}

void
ConfigureRates(WifiHelper& wifi, const std::string& mode)
{
    using Standards = compat::Standards<WifiStandard>;
    const bool isDsss = mode.rfind("Dsss", 0) == 0;
    const bool isHt = mode.rfind("Ht", 0) == 0;
    wifi.SetStandard(isDsss ? WIFI_STANDARD_80211b : (isHt ? Standards::HT : Standards::HE));
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 StringValue(mode),
                                 "ControlMode",
                                 StringValue(isDsss ? "DsssRate1Mbps" : "OfdmRate6Mbps"));
}

} // namespace

NetDeviceContainer
InstallRadios(const Radio& radio, const NodeContainer& nodes, int64_t& stream)
{
    if (radio.isWavelan)
    {
        WavelanHelper wavelan;
        if (!radio.sensesFar)
        {
            wavelan.SetDeviceAttribute("Range", DoubleValue(50));
            wavelan.SetDeviceAttribute("SenseRange", DoubleValue(50));
        }
        const NetDeviceContainer devices = wavelan.Install(nodes);
        stream += wavelan.AssignStreams(devices, stream);
        return devices;
    }
    YansWifiPhyHelper phy;
    if (radio.sensesFar)
    {
        ConfigureFarSensing(phy, radio.fades, stream);
    }
    else
    {
        phy.SetChannel(YansWifiChannelHelper::Default().Create());
    }
    WifiHelper wifi;
    ConfigureRates(wifi, radio.mode);
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    const NetDeviceContainer devices = wifi.Install(phy, mac, nodes);
    stream += wifi.AssignStreams(devices, stream);
    return devices;
}

} // namespace ns3::jitroute::test
