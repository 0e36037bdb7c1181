// SPDX-License-Identifier: GPL-2.0-only

// The released names that no program prints. test/python/test_release.py checks the others.

#include "../fixtures/irs-fd-test-support.h"

#include "ns3/irs-fd-module.h"

namespace ns3::irsfd::test::release_suite
{

namespace
{

void
ExpectTraceSources(TypeId type, std::initializer_list<const char*> names)
{
    for (const char* name : names)
    {
        const Context context(type.GetName(), "::", name);
        IRS_FD_EXPECT(type.LookupTraceSourceByName(name));
    }
}

void
TraceSourcesExist()
{
    for (const TypeId& device :
         {IrsFdBsNetDevice::GetTypeId(), IrsFdTerminalNetDevice::GetTypeId()})
    {
        ExpectTraceSources(device, {"MacTx", "MacTxDrop", "MacRx", "MacPromiscRx", "MacRxDrop"});
        ExpectTraceSources(device, {"Sniffer", "PromiscSniffer"});
    }
    for (const TypeId& phy : {IrsFdBsPhy::GetTypeId(), IrsFdTerminalPhy::GetTypeId()})
    {
        ExpectTraceSources(phy, {"PhyTxBegin", "PhyRxEnd", "PhyRxDrop"});
    }
    ExpectTraceSources(IrsFdBsNetDevice::GetTypeId(), {"Frame"});
    ExpectTraceSources(IrsFdTxQueue::GetTypeId(), {"Enqueue", "Dequeue", "Drop"});
    ExpectTraceSources(IrsFdHandover::GetTypeId(), {"Handover"});
    ExpectTraceSources(IrsFdSurfaceController::GetTypeId(), {"Aim"});
}

const Suite SUITE("irs-fd-release", {{"the released trace sources exist", TraceSourcesExist}});

} // namespace

} // namespace ns3::irsfd::test::release_suite
