// SPDX-License-Identifier: MIT

#ifndef JITROUTE_LATE_AGREEMENTS_H
#define JITROUTE_LATE_AGREEMENTS_H

#include "ns3/ht-frame-exchange-manager.h"
#include "ns3/jitroute-compat.h"
#include "ns3/mgt-headers.h"

#include <map>

namespace ns3::jitroute
{

/**
 * Mends a fault of ns-3.37 that stalls links of 802.11n and later.
 *
 * There, a block-ack agreement starts only once its response is acknowledged. The sender waits 1 ms
 * for that response, and then sends without it. The receiver passes those frames up, starts the
 * agreement with the sequence number of the request, and holds all later frames back for the ones
 * that it already had. So here the pending agreement is moved past each frame that arrives.
 */
template <typename Exchange = HtFrameExchangeManager, typename = void>
struct LateAgreements
{
    void OnDecoded(WifiMac&, const WifiMacHeader&, const Packet&)
    {
    }
};

#ifdef WIFI_MPDU_H
template <typename Exchange>
struct LateAgreements<Exchange, std::void_t<decltype(&Exchange::CreateBlockAckAgreement)>>
{
    /// Takes each frame that the PHY decodes, before the MAC does.
    void OnDecoded(WifiMac& mac, const WifiMacHeader& header, const Packet& frame)
    {
        const auto exchange = DynamicCast<Exchange>(mac.GetFrameExchangeManager());
        if (!exchange || header.GetAddr1() != mac.GetAddress())
        {
            return;
        }
        if (header.IsAction())
        {
            NoteRequest(
                *exchange,
                header.GetAddr2(),
                *frame.CreateFragment(header.GetSize(), frame.GetSize() - header.GetSize()));
        }
        const auto found = header.IsQosData()
                               ? m_offered.find({header.GetAddr2(), header.GetQosTid()})
                               : m_offered.end();
        if (found != m_offered.end() &&
            !exchange->GetBaAgreementEstablished(header.GetAddr2(), header.GetQosTid()))
        {
            exchange->CreateBlockAckAgreement(&found->second,
                                              header.GetAddr2(),
                                              (header.GetSequenceNumber() + 1) % SEQNO_SPACE_SIZE);
        }
    }

  private:
    template <typename Response>
    static Response ResponseOf(void (Exchange::*)(const Response*, Mac48Address, uint16_t));
    template <typename Request>
    static Request RequestOf(void (Exchange::*)(const Request*, Mac48Address));

    // Later releases declare these two in another file.
    using Response = decltype(ResponseOf(&Exchange::CreateBlockAckAgreement));
    using Request = decltype(RequestOf(&Exchange::SendAddBaResponse));

    /// Keeps the response that the MAC is about to give.
    void NoteRequest(const Exchange& exchange, Mac48Address sender, Packet& body)
    {
        constexpr uint8_t blockAckCategory = 3;
        constexpr uint8_t addBaRequest = 0;
        uint8_t action[2] = {};
        body.CopyData(action, sizeof action);
        if (action[0] != blockAckCategory || action[1] != addBaRequest)
        {
            return;
        }
        body.RemoveAtStart(sizeof action);
        Request request;
        body.PeekHeader(request);
        Response& response = m_offered[{sender, request.GetTid()}];
        response.SetTid(request.GetTid());
        response.SetAmsduSupport(request.IsAmsduSupported());
        response.SetTimeout(request.GetTimeout());
        response.SetBufferSize(exchange.GetSupportedBaBufferSize());
        response.SetImmediateBlockAck();
    }

    /// By sender and traffic class.
    std::map<std::pair<Mac48Address, uint8_t>, Response> m_offered;
};
#endif

} // namespace ns3::jitroute

#endif
