// SPDX-License-Identifier: MIT

// A MAC's measurements, to and from the form in which they cross the bridge.

#ifndef JITROUTE_MEASUREMENTS_H
#define JITROUTE_MEASUREMENTS_H

#include "bridge.h"

#include "ns3/jitroute-link-feedback.h"

namespace ns3::jitroute
{

inline uint64_t
ToRust(const Time& span)
{
    return std::max<int64_t>(span.GetNanoSeconds(), 0);
}

inline ffi::MacSample
ToRust(const MacSample& sample)
{
    return {sample.arrivals,
            sample.served,
            ToRust(sample.serviceTime),
            ToRust(sample.busyTime),
            ToRust(sample.reservedTime),
            sample.queueLength,
            sample.queuedTime ? ToRust(*sample.queuedTime) : NEVER};
}

inline MacSample
FromRust(const ffi::MacSample& sample)
{
    return {sample.arrivals,
            sample.served,
            NanoSeconds(sample.service_time),
            NanoSeconds(sample.busy_time),
            NanoSeconds(sample.reserved_time),
            sample.queue_length,
            sample.queued_time == NEVER ? std::nullopt
                                        : std::optional(NanoSeconds(sample.queued_time))};
}

inline ffi::Dcf
ToRust(const DcfTimings& dcf)
{
    return {ToRust(dcf.slot),
            ToRust(dcf.sifs),
            ToRust(dcf.difs),
            ToRust(dcf.data),
            ToRust(dcf.ack),
            ToRust(dcf.rts),
            ToRust(dcf.cts),
            dcf.cwMin,
            dcf.cwMax,
            dcf.answersDespiteCarrier};
}

inline DcfTimings
FromRust(const ffi::Dcf& dcf)
{
    return {NanoSeconds(dcf.slot),
            NanoSeconds(dcf.sifs),
            NanoSeconds(dcf.difs),
            NanoSeconds(dcf.data),
            NanoSeconds(dcf.ack),
            NanoSeconds(dcf.rts),
            NanoSeconds(dcf.cts),
            dcf.cw_min,
            dcf.cw_max,
            dcf.answers_despite_carrier};
}

} // namespace ns3::jitroute

#endif
