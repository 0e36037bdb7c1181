// SPDX-License-Identifier: GPL-2.0-only

#include "../fixtures/irs-fd-test-support.h"

#include "ns3/irs-fd-allocation-file.h"
#include "ns3/irs-fd-channel-file.h"
#include "ns3/irs-fd-error.h"

#include <algorithm>
#include <array>
#include <cstdio>
#include <fstream>
#include <random>

namespace ns3::irsfd::test::files_suite
{
namespace
{

using Lines = std::vector<std::string>;
using Trace = std::vector<BandMatrices>;

constexpr const char* HEADER = "frame,matrix,row,col,re,im\n";

std::array<Eigen::MatrixXcd*, 8>
GetLinks(ChannelMatrices& channel)
{
    auto& [gt, gr, gsi, hd, hr, fd, fr, q] = channel;
    return {&gt, &gr, &gsi, &hd, &hr, &fd, &fr, &q};
}

/// After the first frame, each matrix changes with probability one half.
Trace
DrawTrace(const Dimensions& size, size_t bands, size_t frames, std::mt19937& random)
{
    std::normal_distribution<double> normal(0, 3e-5);
    BandMatrices frame(bands, ChannelMatrices::Zero(size));
    Trace trace;
    while (trace.size() < frames)
    {
        for (ChannelMatrices& band : frame)
        {
            for (Eigen::MatrixXcd* link : GetLinks(band))
            {
                const bool changes = trace.empty() || random() % 2 == 0;
                std::generate_n(link->data(), changes ? link->size() : 0, [&] {
                    return std::complex<double>{normal(random), normal(random)};
                });
            }
        }
        trace.push_back(frame);
    }
    return trace;
}

bool
AreEqual(BandMatrices first, BandMatrices second)
{
    bool equal = first.size() == second.size();
    for (size_t band = 0; equal && band < first.size(); ++band)
    {
        equal = first[band].GetDimensions() == second[band].GetDimensions();
        for (size_t link = 0; equal && link < 8; ++link)
        {
            equal = *GetLinks(first[band])[link] == *GetLinks(second[band])[link];
        }
    }
    return equal;
}

std::string
Save(const std::string& text)
{
    const std::string path = TempFile("text.csv");
    std::remove(path.c_str()); // Overwriting would wait for the disk.
    std::ofstream(path, std::ios::binary) << text;
    return path;
}

std::string
Save(const Trace& trace)
{
    const std::string path = TempFile("trace.csv");
    ChannelFileWriter writer(path);
    for (const BandMatrices& frame : trace)
    {
        writer.WriteFrame(frame);
    }
    writer.Commit();
    return path;
}

std::string
Load(const std::string& path)
{
    std::ostringstream text;
    text << std::ifstream(path, std::ios::binary).rdbuf();
    return text.str();
}

Lines
Split(const std::string& text)
{
    Lines lines;
    std::istringstream stream(text);
    for (std::string line; std::getline(stream, line);)
    {
        lines.push_back(line + '\n');
    }
    return lines;
}

std::string
Join(const Lines& lines)
{
    std::string text;
    for (const std::string& line : lines)
    {
        text += line;
    }
    return text;
}

void
ExpectHolds(const std::string& path, const Trace& trace)
{
    ChannelFileReader reader(path);
    IRS_FD_EXPECT(reader.GetNFrames() == trace.size());
    IRS_FD_EXPECT(reader.GetNSubBands() == trace[0].size());
    IRS_FD_EXPECT(reader.GetDimensions() == trace[0][0].GetDimensions());
    for (const BandMatrices& frame : trace)
    {
        IRS_FD_EXPECT(AreEqual(reader.ReadFrame(), frame));
    }
    IRS_FD_EXPECT(AreEqual(reader.ReadFrame(), trace.back()));
    reader.Rewind();
    IRS_FD_EXPECT(AreEqual(reader.ReadFrame(), trace.front()));
}

void
ChannelsRoundTrip()
{
    std::mt19937 random(1);
    for (const Dimensions& size : {Dimensions{3, 2, 4, 1, 5},
                                   Dimensions{1, 1, 1, 1, 0},
                                   Dimensions{2, 0, 3, 0, 4},
                                   Dimensions{0, 2, 0, 3, 4},
                                   Dimensions{2, 2, 1, 0, 3}})
    {
        for (const size_t bands : {1, 3})
        {
            const Trace trace = DrawTrace(size, bands, 6, random);
            ExpectHolds(Save(trace), trace);
        }
    }
}

void
UnchangedFrameTakesOneLine()
{
    std::mt19937 random(2);
    const Trace one = DrawTrace({2, 2, 1, 1, 6}, 1, 1, random);
    const size_t lines = Split(Load(Save(one))).size();
    const Trace still(4, one[0]);
    IRS_FD_EXPECT(Split(Load(Save(still))).size() == lines + 3);
    ExpectHolds(Save(still), still);
}

void
RowsComeInAnyOrder()
{
    std::mt19937 random(3);
    for (const size_t frames : {3, 330})
    {
        const Trace trace = DrawTrace({2, 2, 2, 2, 50}, 2, frames, random);
        Lines lines = Split(Load(Save(trace)));
        // The long one is more than twice what is sorted in memory.
        IRS_FD_EXPECT(frames == 3 || lines.size() > 2 << 16);
        std::shuffle(lines.begin() + 1, lines.end(), random);
        ExpectHolds(Save(Join(lines)), trace);
    }
}

void
EntriesLandWhereWritten()
{
    const std::complex<double> expected(0.5, -0.25);
    for (const char* text :
         {"frame,matrix,row,col,re,im\n0,Hd,0,0,1,0\n0,Hd,0,1,0.5,-0.25",
          "frame,matrix,row,col,re,im\n1,Hd,1,1,1,0\n1,Hd,1,2,0.5,-0.25\n",
          "IM;Re;Col;Row;Matrix;Frame\r-0,25;+5E-1;1,0;0;hd;0\r0;1;0;0;HD;0\r",
          "# frame matrix row col re im\n0 Hd  0 0 1 1e-999\n0 'Hd' 0 1 .5 -.25\n"})
    {
        const Context context(text);
        const Eigen::MatrixXcd hd = ChannelFileReader(Save(text)).ReadFrame()[0].hd;
        IRS_FD_EXPECT(hd.rows() == 1 && hd.cols() == 2 && hd(0, 0) == 1.0 && hd(0, 1) == expected);
    }
}

void
EmptyBandMeansAll()
{
    ChannelFileReader reader(Save("frame,matrix,row,col,re,im,band\n0,Hd,0,0,1,0,\n1,Hd,0,0,2,0,1\n"
                                  "2,Hd,0,0,3,0,0\n"));
    for (const auto& [low, high] : {std::pair(1.0, 1.0), std::pair(1.0, 2.0), std::pair(3.0, 2.0)})
    {
        const BandMatrices& bands = reader.ReadFrame();
        IRS_FD_EXPECT(bands.size() == 2 && bands[0].hd(0, 0) == low && bands[1].hd(0, 0) == high);
    }
}

void
FaultsAreNamed()
{
    struct Fault
    {
        const char* entries;
        const char* place;
        const char* cause;
    };

    for (const auto& fault : std::initializer_list<Fault>{
             {"", "text.csv", "no entries"},
             {"0,Hd,0,0,nan,0\n", "line 2", "not a finite number"},
             {"0,Hd,0,0,1,1e999\n", "line 2", "not a finite number"},
             {"0,Hd,0,0,1e200,0\n", "line 2", "limit"},
             {"0,Hd,0,0,1+2i,0\n", "line 2", "'1+2i'"},
             {"0,Hd,0,0,0,5,0,25\n", "line 2", "decimal commas"},
             {"0,Hd,0,0,0.5,\"1,234\"\n", "line 2", "decimal mark"},
             {"0,Hd,0,0,1\n", "line 2", "5 cells"},
             {"0,\"Hd,0,0,1,0\n", "line 2", "quote"},
             {"0,W,0,0,1,0\n", "line 2", "unknown matrix 'W'"},
             {"0,Hd,-1,0,1,0\n", "line 2", "whole number"},
             {"0,Hd,0,0.5,1,0\n", "line 2", "whole number"},
             {"0,Hd,0,0,1,0\n#REF!,Hd,0,0,1,0\n", "line 3", "#REF!"},
             {"0,Hd,99999999999999999999,0,1,0\n", "line 2", "limit"},
             {"0,Hd,0,256,1,0\n", "line 2", "257 transmit antennas"},
             {"0,Hr,1000,99999,1,0\n0,Hr,0,0,1,0\n", "entries in a frame", "limit"},
             {"0,Hd,0,0,1,0\n0,Hd,0,0,1,0\n", "line 3", "row 0, col 0 twice"},
             {"0,Hd,0,0,1,0\n0,Hd,0,2,1,0\n", "line 3", "row 0, col 1 is missing"},
             {"0,Hd,1,0,1,0\n", "line 2", "row 0, col 0 is missing"},
             {"0,Hd,0,0,1,0\n0,Hd,0,1,1,0\n1,Hd,0,0,1,0\n", "frame 1", "col 1 is missing"},
             {"0,Hd,0,0,1,0\n2,Hd,0,0,1,0\n", "line 3", "frame 2 follows frame 0"},
             {"0,Hd,0,0,1,0\n4000000000,Hd,0,0,1,0\n", "line 3", "follows frame 0"},
             {"1,Hd,0,0,1,0\n", "line 2", "frame 0 is missing"},
             {"0,Hd,0,0,1,0\n0,Hd,0,1,1,0\n0,Gt,0,0,1,0\n", "line 3", "transmit antennas"},
             {"0,Hd,0,0,1,0\n0,Gt,0,0,1,0\n", "Hr is missing", "1 x 1"},
             {"0,Hd,0,0,1,0\n0,Fd,0,0,1,0\n0,Gsi,0,0,1,0\n", "Q is missing", "zeros"},
             {"0,Hd,0,0,1,0\n0,Gt,0,0,1,0\n1,Hr,0,0,1,0\n", "Hr of frame 0", "missing"},
             {"0,Hr,0,0,1,0\n", "Hd", "missing"},
             {"0,Gsi,0,0,1,0\n", "text.csv", "no users"}})
    {
        const Context context(fault.entries);
        const std::string path = Save(std::string(HEADER) + fault.entries);
        IRS_FD_EXPECT_ERROR(ChannelFileReader(path), fault.place, fault.cause);
    }
    IRS_FD_EXPECT_ERROR(ChannelFileReader(Save("")), "empty");
    IRS_FD_EXPECT_ERROR(ChannelFileReader(Save("frame,matrix,row,col,re\n")), "no column 'im'");
    IRS_FD_EXPECT_ERROR(ChannelFileReader(Save("frame,matrix,row,col,re,im,re\n")), "two columns");
    IRS_FD_EXPECT_ERROR(ChannelFileReader(Save(std::string("0,Hd,0,0,1,0\n") + HEADER)),
                        "line 1",
                        "before any header");
    IRS_FD_EXPECT_ERROR(ChannelFileReader(Save("\x1f\x8b\x08")), "gzip");
    IRS_FD_EXPECT_ERROR(ChannelFileReader(Save(std::string(2 << 20, 'x'))), "longer than");
    IRS_FD_EXPECT_ERROR(ChannelFileReader(TempFile("absent.csv")), "absent.csv", "No such file");
}

/// A cut inside the last line is refused, unless it costs only the last few digits.
void
CutLineIsNeverMisread()
{
    std::mt19937 random(4);
    for (int turn = 0; turn < 20; ++turn)
    {
        const Trace trace = DrawTrace({2, 2, 1, 2, 4}, 1, 1, random);
        const std::string text = Load(Save(trace));
        ExpectHolds(Save(text.substr(0, text.size() - 1)), trace);
        for (size_t size = text.rfind('\n', text.size() - 2) + 2; size < text.size(); ++size)
        {
            const Context context("turn ", turn, ", bytes ", size);
            try
            {
                ChannelFileReader reader(Save(text.substr(0, size)));
                const auto error = reader.ReadFrame()[0].q(0, 1) - trace[0][0].q(0, 1);
                IRS_FD_EXPECT_BETWEEN(std::abs(error), 0, 1e-12);
            }
            catch (const Error& error)
            {
                IRS_FD_EXPECT(std::string(error.what()).find(", line ") != std::string::npos);
            }
        }
    }
}

void
TypedFileNeedsNoLastLineBreak()
{
    for (const char* last : {"0.004", "4e-3", "0.5", "0"})
    {
        const std::string path =
            Save(std::string(HEADER) + "0,Hd,0,0,0,1.23456e-5\n0,Hd,0,1,0," + last);
        IRS_FD_EXPECT(ChannelFileReader(path).ReadFrame()[0].hd(0, 1).imag() == std::stod(last));
    }
}

void
DamageGivesAnErrorOrValidMatrices()
{
    std::mt19937 random(5);
    const std::string text = Load(Save(DrawTrace({1, 1, 1, 1, 2}, 2, 2, random)));
    const std::string bytes("\0\n\r\t\",;# -+.e019\xff\xfe\xa0", 19);
    int refused = 0;
    constexpr int TURNS = 1000;
    for (int turn = 0; turn < TURNS; ++turn)
    {
        std::string damaged = text;
        const size_t place = random() % (turn % 4 == 0 ? 4 : text.size());
        const size_t removed = random() % 3;
        damaged.replace(place, removed, 1, bytes[random() % bytes.size()]);
        std::optional<ChannelFileReader> reader;
        try
        {
            reader.emplace(Save(damaged));
        }
        catch (const Error&)
        {
            ++refused;
            continue;
        }
        Problem(reader->ReadFrame()).Validate();
        Problem(reader->ReadFrame()).Validate();
    }
    IRS_FD_EXPECT_BETWEEN(refused, 0.5 * TURNS, TURNS - 1);
}

void
WriterRefusesBadFrames()
{
    ChannelFileWriter writer(TempFile("out.csv"));
    IRS_FD_EXPECT_ERROR(writer.Commit(), "no frames");
    IRS_FD_EXPECT_ERROR(writer.WriteFrame({ChannelMatrices::Zero({1, 1, 0, 0, 1})}), "no users");
    ChannelMatrices channel = ChannelMatrices::Zero({1, 1, 1, 1, 1});
    writer.WriteFrame({channel});
    IRS_FD_EXPECT_ERROR(writer.WriteFrame({channel, channel}), "frame 1 differs in size");
    channel.hd(0, 0) = NAN;
    IRS_FD_EXPECT_ERROR(writer.WriteFrame({channel}), "Hd", "NaN");
}

void
AllocationsRoundTrip()
{
    std::mt19937 random(6);
    for (const size_t bands : {1, 2})
    {
        const Problem problem(DrawTrace({2, 2, 3, 2, 4}, bands, 1, random)[0]);
        std::vector<FrameAllocation> frames(3, {Allocation::Silent(problem), {}});
        std::swap(frames[1].allocation.decodingOrder[0], frames[1].allocation.decodingOrder[1]);
        AllocationFileWriter writer(TempFile("out.csv"));
        for (auto& [allocation, ulReflection] : frames)
        {
            const ChannelMatrices noise = DrawTrace({3, 2, 2, 2, 4}, 1, 1, random)[0][0];
            allocation.reflection = noise.gt.col(0);
            allocation.precoders.back() = noise.gsi;
            allocation.ulPowersW = noise.q.col(0).cwiseAbs();
            ulReflection = bands == 1 ? ulReflection : Eigen::VectorXcd(noise.gt.col(1));
            writer.WriteFrame(problem, {allocation, ulReflection});
        }
        writer.Commit();
        IRS_FD_EXPECT(Load(TempFile("out.csv")).find("order") >
                      Load(TempFile("out.csv")).find("\n1,"));

        AllocationFileReader reader(TempFile("out.csv"));
        IRS_FD_EXPECT(reader.GetNFrames() == frames.size());
        for (const auto& [allocation, ulReflection] : frames)
        {
            const FrameAllocation read = reader.ReadFrame(problem);
            IRS_FD_EXPECT(read.allocation.reflection == allocation.reflection);
            IRS_FD_EXPECT(read.allocation.precoders == allocation.precoders);
            IRS_FD_EXPECT(read.allocation.ulPowersW == allocation.ulPowersW);
            IRS_FD_EXPECT(read.allocation.decodingOrder == allocation.decodingOrder);
            IRS_FD_EXPECT(read.ulReflection == ulReflection);
        }
        IRS_FD_EXPECT_ERROR(reader.ReadFrame(problem.GetUplink()), "out.csv", "W is 2 x 3");
    }
}

void
AllocationFaultsAreNamed()
{
    const Problem problem(ChannelMatrices::Zero({0, 1, 0, 2, 0}));
    const auto read = [&problem](const std::string& entries) {
        return AllocationFileReader(Save(HEADER + entries)).ReadFrame(problem).allocation;
    };
    const Allocation fromOne = read("1,p,1,1,1,0\n1,p,2,1,2,0\n1,order,1,1,2,0\n1,order,2,1,1,0\n");
    IRS_FD_EXPECT(fromOne.decodingOrder == std::vector<Eigen::Index>{1, 0});
    const std::string powers = "0,p,0,0,1,0\n0,p,1,0,1,0\n";
    IRS_FD_EXPECT_ERROR(read(powers + "0,order,0,0,1,0\n0,order,1,0,1,0\n"), "each uplink user");
    IRS_FD_EXPECT_ERROR(read(powers + "0,order,0,0,0.5,0\n0,order,1,0,1,0\n"), "line 4", "0.5");
    IRS_FD_EXPECT_ERROR(read("0,p,0,0,1,0\n0,p,1,0,1,2\n"), "line 3", "real");
    IRS_FD_EXPECT_ERROR(read("0,p,0,0,1,0\n0,p,0,1,1,0\n"), "line 3", "columns of a vector");
    IRS_FD_EXPECT_ERROR(read("0,p,0,0,1,0\n0,p,1,0,-1,0\n"), "negative");
    IRS_FD_EXPECT_ERROR(read("0,p,0,0,1,0\n"), "1 powers for 2");
}

const Suite SUITE("irs-fd-files",
                  {{"channels survive a round trip exactly", ChannelsRoundTrip},
                   {"an unchanged frame takes one line", UnchangedFrameTakesOneLine},
                   {"rows may come in any order", RowsComeInAnyOrder},
                   {"entries land where they are written", EntriesLandWhereWritten},
                   {"an empty band cell means every sub-band", EmptyBandMeansAll},
                   {"each fault is named with its place", FaultsAreNamed},
                   {"a cut last line is never misread", CutLineIsNeverMisread},
                   {"a typed file needs no last line break", TypedFileNeedsNoLastLineBreak},
                   {"damage gives an error or valid matrices", DamageGivesAnErrorOrValidMatrices},
                   {"the writer refuses bad frames", WriterRefusesBadFrames},
                   {"allocations survive a round trip exactly", AllocationsRoundTrip},
                   {"faults in an allocation are named", AllocationFaultsAreNamed}});

} // namespace
} // namespace ns3::irsfd::test::files_suite
