// SPDX-License-Identifier: MIT

#ifndef JITROUTE_PREFETCH_H
#define JITROUTE_PREFETCH_H

#include <cstddef>

namespace ns3::jitroute
{

/// Asks the processor to load a block into its caches, without waiting for it.
inline void
Prefetch(const void* block, size_t size)
{
    constexpr size_t CACHE_LINE = 64;
    for (size_t offset = 0; offset < size; offset += CACHE_LINE)
    {
        __builtin_prefetch(static_cast<const char*>(block) + offset);
    }
    // GCC would take this for a function without effects, and drop its calls.
    asm volatile("");
}

} // namespace ns3::jitroute

#endif
