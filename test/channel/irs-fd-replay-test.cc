// SPDX-License-Identifier: GPL-2.0-only

#include "../fixtures/irs-fd-channel-rig.h"

#include "ns3/irs-fd-channel-file.h"
#include "ns3/irs-fd-channel-recorder.h"
#include "ns3/irs-fd-replay-channel.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

#include <filesystem>
#include <fstream>

namespace ns3::irsfd::test::replay_suite
{
namespace
{

/// @return a replay channel with a cell and terminals to suit the file, on nodes with no position
Ptr<IrsFdReplayChannel>
MakeReplay(const std::string& path, bool withSurface = true)
{
    SetDefault("IrsFdReplayChannel::File", path);
    const auto channel = CreateObject<IrsFdReplayChannel>();
    const Dimensions size = channel->GetFileDimensions();
    SetDefault("IrsFdArrays::TxAntennas", std::to_string(size.txAntennas));
    SetDefault("IrsFdArrays::RxAntennas", std::to_string(size.rxAntennas));
    SetDefault("IrsFdSurface::Elements", std::to_string(size.elements));
    channel->AddCell(CreateObject<Node>(), CreateObject<IrsFdArrays>());
    if (withSurface)
    {
        channel->AddSurface(0, CreateObject<IrsFdSurface>());
    }
    for (Eigen::Index n = 0; n < size.dlUsers + size.ulUsers; ++n)
    {
        channel->AddTerminal(CreateObject<Node>());
    }
    return channel;
}

/// Write one frame of a cell with 2 transmit and 3 receive antennas. @return that frame
ChannelMatrices
WriteFile(const std::string& path, const std::vector<uint32_t>& dl, const std::vector<uint32_t>& ul)
{
    SetDefault("IrsFdArrays::TxAntennas", "2");
    SetDefault("IrsFdArrays::RxAntennas", "3");
    SetDefault("IrsFdSurface::Elements", "6");
    const BandMatrices bands = MakePaperChannel()->GetMatrices(0, dl, ul);
    ChannelFileWriter writer(path);
    writer.WriteFrame(bands);
    writer.Commit();
    return bands[0];
}

void
ReplayRepeatsTheRecording()
{
    SetDefault("IrsFdSurface::Elements", "20");
    for (const char* subBands : {"1", "3"})
    {
        const Context context(subBands, " sub-bands");
        const std::string path = TempFile("walk.csv");
        SetDefault("IrsFdChannel::SubBands", subBands);
        const auto source = MakePaperChannel({3, 0, 0});
        CreateObject<IrsFdChannelRecorder>()->Start(source, 0, {1, 0}, {3}, path, MilliSeconds(8));
        std::vector<BandMatrices> frames;
        for (int frame = 0; frame < 8; ++frame)
        {
            frames.push_back(source->GetMatrices(0, {1, 0}, {3}));
            Advance(MilliSeconds(1));
        }
        IRS_FD_EXPECT(ChannelFileReader(path).GetNFrames() == 8);
        Simulator::Destroy();

        SetDefault("IrsFdChannel::SubBands", "1");
        const auto replay = MakeReplay(path);
        IRS_FD_EXPECT(replay->GetFileDimensions() == Dimensions{8, 8, 2, 1, 20});
        IRS_FD_EXPECT(replay->GetNSubBands() == frames[0].size());
        for (int now = 0; now < 24; ++now) // in half frames
        {
            // Ages that come and go, and one that reaches back past all that is in memory.
            for (const int age : {0, now % 4, now == 13 ? 11 : 1, now == 20 ? 99 : 0})
            {
                const BandMatrices& expected = frames[std::clamp(now - age, 0, 15) / 2];
                IRS_FD_EXPECT(
                    GetMismatch(replay->GetMatrices(0, {0, 1}, {2}, MicroSeconds(500 * age)),
                                expected) == 0);
            }
            Advance(MicroSeconds(500));
        }
        Simulator::Destroy();
    }
}

void
RecordingEndsWithTheSimulation()
{
    const std::string path = TempFile("cut.csv");
    const std::string unused = TempFile("never.csv");
    const auto channel = MakePaperChannel();
    Advance(MilliSeconds(2));
    CreateObject<IrsFdChannelRecorder>()->Start(channel, 0, {0}, {1}, path, Seconds(1));
    Advance(MicroSeconds(4500));
    CreateObject<IrsFdChannelRecorder>()->Start(channel, 0, {0}, {1}, unused, Seconds(1));
    IRS_FD_EXPECT(!std::filesystem::exists(path));
    const BandMatrices expected = channel->GetMatrices(0, {0}, {1});
    Simulator::Destroy();
    IRS_FD_EXPECT(GetMismatch(ChannelFileReader(path).ReadFrame(), expected) == 0);
    IRS_FD_EXPECT(!std::filesystem::exists(unused));

    // A still scene is written once: 3681 entries, and at most a small matrix for each later frame.
    std::ifstream file(path);
    const auto lines = std::count(std::istreambuf_iterator<char>(file), {}, '\n');
    IRS_FD_EXPECT_BETWEEN(static_cast<double>(lines), 3682, 3686);
}

void
MissingLinksComeFromReciprocity()
{
    const std::string path = TempFile("both.csv");
    const ChannelMatrices file = WriteFile(path, {0, 1}, {2, 3});
    const auto replay = MakeReplay(path);
    const ChannelMatrices c = replay->GetMatrices(0, {3, 0}, {1, 0, 2})[0];
    c.Validate();
    IRS_FD_EXPECT(c.hr.row(0) == file.fr.col(1).transpose());
    IRS_FD_EXPECT(c.hd.row(0) == file.fd.col(1).head(2).transpose());
    IRS_FD_EXPECT(c.fr.col(0) == file.hr.row(1).transpose());
    IRS_FD_EXPECT(c.fd.col(0).head(2) == file.hd.row(1).transpose() && c.fd(2, 0) == file.hd(1, 0));
    IRS_FD_EXPECT(c.q(0, 0) == file.q(1, 1) && c.q(1, 2) == file.q(0, 0) && c.q(1, 1) == 0.0);
    IRS_FD_EXPECT_NEAR(c.q(1, 0).real() / file.q.cwiseAbs().maxCoeff(), 1, 1e-12);
    IRS_FD_EXPECT(c.q(0, 2) == c.q(1, 0));
    IRS_FD_EXPECT(replay->GetTerminalsToTerminals({1, 0, 2}, {3, 0})[0] == c.q);
    replay->Configure(0, MakePhases(6));
    const EffectiveChannel sum = Combine(file, MakePhases(6));
    IRS_FD_EXPECT_NEAR(GetMismatch(replay->GetBsToTerminals(0, {0, 1})[0], sum.dl), 0, 1e-12);
    IRS_FD_EXPECT_NEAR(GetMismatch(replay->GetTerminalsToBs(0, {2, 3})[0], sum.ul), 0, 1e-12);
    IRS_FD_EXPECT_NEAR(replay->GetMeanGain(0, 1) / GetPower(file.hd.row(1)), 1, 1e-12);
    IRS_FD_EXPECT(!replay->GetWidebandSiGain(0, MakePhases(6), MakePhases(2)));

    const ChannelMatrices bare = MakeReplay(path, false)->GetMatrices(0, {0, 1}, {2, 3})[0];
    bare.Validate();
    IRS_FD_EXPECT(bare.gt.rows() == 0 && bare.hd == file.hd && bare.gsi == file.gsi);
}

void
OneWayFileGetsTheOtherArray()
{
    for (const bool downlink : {true, false})
    {
        const std::string path = TempFile("one-way.csv");
        std::ofstream(path) << "frame,matrix,row,col,re,im\n"
                            << (downlink ? "0,Gt,0,0,1,0\n0,Gt,0,1,2,0\n0,Hr,0,0,3,0\n"
                                           "0,Hd,0,0,4,0\n0,Hd,0,1,0,5\n"
                                         : "0,Gr,0,0,1,0\n0,Gr,1,0,2,0\n0,Fr,0,0,3,0\n"
                                           "0,Fd,0,0,4,0\n0,Fd,1,0,0,5\n");
        const ChannelMatrices c = MakeReplay(path)->GetMatrices(0, {0}, {0})[0];
        c.Validate();
        IRS_FD_EXPECT(c.GetDimensions() == Dimensions{2, 2, 1, 1, 1});
        IRS_FD_EXPECT(c.gr == c.gt.transpose() && c.fd == c.hd.transpose() && c.fr == c.hr);
        IRS_FD_EXPECT(c.gt(0, 1) == 2.0 && c.hd(0, 1).imag() == 5 && GetPower(c.gsi) == 0);
    }
}

void
MismatchesAreNamed()
{
    const std::string path = TempFile("small.csv");
    IRS_FD_EXPECT_ERROR(CreateObject<IrsFdReplayChannel>()->Validate(), "File is not set");
    IRS_FD_EXPECT_ERROR(MakeReplay(path), "small.csv");
    WriteFile(path, {0}, {1});

    auto replay = MakeReplay(path);
    replay->AddTerminal(CreateObject<Node>());
    IRS_FD_EXPECT_ERROR(replay->Validate(), "2 users", "3 terminals");
    replay = MakeReplay(path);
    replay->AddSurface(0, CreateObject<IrsFdSurface>());
    IRS_FD_EXPECT_ERROR(replay->Validate(), "6 elements", "12");
    replay = MakeReplay(path);
    replay->AddCell(CreateObject<Node>(), CreateObject<IrsFdArrays>());
    IRS_FD_EXPECT_ERROR(replay->Validate(), "one cell");
    for (const auto& [attribute, word] :
         {std::pair("TxAntennas", "2 transmit antennas"), {"RxAntennas", "3 receive antennas"}})
    {
        replay = MakeReplay(path);
        replay->GetArrays(0)->SetAttribute(attribute, UintegerValue(5));
        IRS_FD_EXPECT_ERROR(replay->Validate(), word);
    }
    SetDefault("IrsFdChannel::SubBands", "4");
    IRS_FD_EXPECT_ERROR(MakeReplay(path)->Validate(), "1 sub-bands", "4");

    // A fault in a later frame is found before the first is used.
    std::ofstream(path, std::ios::app) << "1,Q,0,0,1,0\n2,Q,0,0,nan,0\n";
    IRS_FD_EXPECT_ERROR(MakeReplay(path), "small.csv");
}

void
BadRecordingsAreRefused()
{
    const std::string path = TempFile("bad.csv");
    const auto channel = MakePaperChannel();
    const auto recorder = CreateObject<IrsFdChannelRecorder>();
    const Time stop = Seconds(1);
    IRS_FD_EXPECT_ERROR(recorder->Start(nullptr, 0, {0}, {}, path, stop), "needs a channel");
    IRS_FD_EXPECT_ERROR(recorder->Start(channel, 0, {}, {}, path, stop), "terminal");
    IRS_FD_EXPECT_ERROR(recorder->Start(channel, 0, {9}, {}, path, stop), "no terminal 9");
    IRS_FD_EXPECT_ERROR(recorder->Start(channel, 0, {0}, {}, path, Time()), "stop time");
    IRS_FD_EXPECT_ERROR(recorder->Start(channel, 0, {0}, {}, path + "/no/folder", stop), "folder");
    recorder->Start(channel, 0, {0}, {}, path, stop);
    IRS_FD_EXPECT_ERROR(recorder->Start(channel, 0, {0}, {}, path, stop), "already");
}

const Suite SUITE("irs-fd-replay",
                  {{"a replay repeats the recording", ReplayRepeatsTheRecording},
                   {"a recording ends with the simulation", RecordingEndsWithTheSimulation},
                   {"missing links come from reciprocity", MissingLinksComeFromReciprocity},
                   {"a one-way file gets the other array", OneWayFileGetsTheOtherArray},
                   {"mismatches with the file are named", MismatchesAreNamed},
                   {"bad recordings are refused", BadRecordingsAreRefused}});

} // namespace
} // namespace ns3::irsfd::test::replay_suite
