// SPDX-License-Identifier: MIT

// All of jitroute. Inside an ns-3 source tree, ns-3 generates a header of this name itself.

#ifndef JITROUTE_MODULE_H
#define JITROUTE_MODULE_H

#include "jitroute-events.h"
#include "jitroute-helper.h"
#include "jitroute-link-feedback.h"
#include "jitroute-routing.h"
#include "loadng-helper.h"
#include "loadng-routing-protocol.h"
#include "replay-helper.h"
#include "saca-helper.h"
#include "saca-routing-protocol.h"
#include "wavelan-channel.h"
#include "wavelan-helper.h"
#include "wavelan-net-device.h"

#endif
