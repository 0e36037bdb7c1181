// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/irs-fd-matrices.h"

int
main()
{
    return ns3::irsfd::ChannelMatrices::Zero({8, 8, 1, 1, 1}).gsi.isZero() ? 0 : 2;
}
