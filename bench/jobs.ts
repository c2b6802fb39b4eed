// Whole jobs of the command line, beside the programs that people would use for them. They run in the
// Debian 13 root, whose GStreamer has the socket elements.
import { MEDIA_PACKAGES, TEST_PACKAGES } from "../tools/debian.ts";
import { Root } from "../tools/roots.ts";
import { type Stack, timeProgram } from "./contenders.ts";
import type { Measure, Row } from "./rows.ts";

const FRAMES: number = 150;
const PICTURES: number = 30;
const BODY: string = "vec4(1.0 - texture2D(source, uv).rgb, 1)";
const FILES: Readonly<Record<string, string>> = {
  "ours.frag": `in vec2 uv; uniform sampler2D source; out vec4 color;
    void main() { color = ${BODY.replace("2D", "")}; }`,
  "theirs.frag":
    `#version 100\nprecision highp float; varying vec2 v_texcoord; uniform sampler2D tex;
    void main() { gl_FragColor = ${BODY.replace("source, uv", "tex, v_texcoord")}; }`,
};

const NV12: string =
  `videotestsrc pattern=colors num-buffers=${FRAMES} ! video/x-raw,format=NV12,width=1920,height=1080`;
const CHAIN: string = `glupload ! glcolorconvert ! glshader fragment="\\"$(cat theirs.frag)\\""`;
const PRELUDE: string = `cli() { deno run -A "$PROJECT/cli.ts" "$@" $FLAGS 2>>log; }
  gst() { gst-launch-1.0 -q --no-fault "$@"; }
  holds() { [ "$(stat -c %s "$1")" -ge "$2" ]; }
  [ -e in.y4m ] || ffmpeg -v error -f lavfi -i testsrc2=s=1920x1080 -frames:v ${FRAMES} -pix_fmt yuv420p in.y4m`;

/** What makes GStreamer's GL take the driver of `stack`. */
function glOf({ options: { driverDir } }: Stack, directory: string): string[] {
  const headless = ["GST_GL_PLATFORM=egl", "GST_GL_WINDOW=surfaceless"];
  if (!driverDir) return headless;
  for (const { name } of Deno.readDirSync(driverDir)) {
    Deno.symlinkSync(`${driverDir}/${name}`, `${directory}/${name}`);
  }
  for (const [name, version] of [["libEGL.so", 1], ["libGLESv2.so", 2]]) {
    Deno.symlinkSync(`${driverDir}/${name}`, `${directory}/${name}.${version}`);
  }
  return [
    ...headless,
    "GST_GL_API=gles2",
    "ANGLE_DEFAULT_PLATFORM=swiftshader",
    `GST_LIBRARIES=${directory}:${driverDir}`,
  ];
}

export function jobRows(stack: Stack, parent: string): Row[] {
  const directory = Deno.makeTempDirSync({ dir: parent });
  const { driverDir } = stack.options;
  let enter: string[] | undefined;
  const shell = (line: string): Measure => async () => {
    if (!enter) {
      const root = await Root.open("mesa25", [
        ...TEST_PACKAGES,
        ...MEDIA_PACKAGES,
        "gstreamer1.0-gl",
      ]);
      for (const [name, text] of Object.entries(FILES)) {
        Deno.writeTextFileSync(`${directory}/${name}`, text);
      }
      enter = [
        ...await root.asUser([directory, ...driverDir ? [driverDir] : []]),
        ...glOf(stack, directory),
        `FLAGS=${driverDir ? `--driver-dir ${driverDir}` : "--device llvmpipe"}`,
        `XDG_RUNTIME_DIR=${directory}`,
        "DENO_NO_UPDATE_CHECK=1",
      ];
    }
    // The job writes its own time, from "begin" on, so that entering the root does not count.
    const script = `PROJECT=$PWD; cd "$0"; rm -f out*; ${PRELUDE}
      begin() { start=$(date +%s%N); }; end() { echo $(($(date +%s%N) - start)) >time; }
      ${line}`;
    timeProgram({
      command: enter[0],
      args: [...enter.slice(1), "bash", "-ec", script, directory],
      env: {},
    });
    return Number(Deno.readTextFileSync(`${directory}/time`));
  };
  const gl = (pipeline: string): string => `LD_LIBRARY_PATH=$GST_LIBRARIES gst ${pipeline}`;
  const allFrames = `holds out.y4m ${FRAMES * 1920 * 1080 * 1.5}`;
  const allPictures = `holds out-00${PICTURES - 1}.png 10000`;
  const source = `[ -e in.png ] || { ffmpeg -v error -i in.y4m -frames:v 1 -pix_fmt rgba in.png
    ffmpeg -v error -i in.png -f rawvideo in.rgba; }`;
  return [{
    name: `\`capture\` of ${PICTURES} PNGs, 1920x1080`,
    beside: "ffmpeg, from raw frames",
    ours: shell(`${source}
      deno run -A "$PROJECT/cli.ts" send s in.png --loop --fps 1000 $FLAGS 2>>log & trap "kill $!; wait" EXIT
      until  compgen -G 'gpu_interop/*.sock' >/dev/null; do sleep 0.05; done
      begin; cli capture s out.png --frames ${PICTURES}; end; ${allPictures}`),
    theirs: shell(`${source}
      begin; ffmpeg -v error -stream_loop ${
      PICTURES - 1
    } -f rawvideo -pix_fmt rgba -s 1920x1080 -i in.rgba -start_number 0 out-%04d.png
      end; ${allPictures}`),
    samples: 5,
  }, {
    name: `${FRAMES} frames of 1080p NV12 through a shader, GStreamer to GStreamer`,
    beside: "GStreamer's GL elements",
    ours: shell(
      `begin; gst ${NV12} ! unixfdsink socket-path=outa wait-for-connection=true sync=false &
      cli filter gst:outa gst:outb --shader ours.frag --frames ${FRAMES} & filter=$!
      until [ -e outb ]; do sleep 0.01; done
      gst unixfdsrc socket-path=outb ! filesink location=/dev/null; wait $filter; end; wait`,
    ),
    theirs: shell(
      `begin; ${
        gl(
          `${NV12} ! ${CHAIN} ! gldownload ! video/x-raw,format=RGBA ! filesink location=/dev/null`,
        )
      }; end`,
    ),
    samples: 5,
  }, {
    name: `\`filter\` of ${FRAMES} frames of 1080p Y4M`,
    beside: "GStreamer's GL elements",
    ours: shell(`begin; cli filter in.y4m out.y4m --shader ours.frag; end; ${allFrames}`),
    theirs: shell(
      `begin; ${
        gl(
          `filesrc location=in.y4m blocksize=3110406 ! y4mdec ! ${CHAIN} ! glcolorconvert ! gldownload ! video/x-raw,format=I420 ! y4menc ! filesink location=out.y4m`,
        )
      }; end; ${allFrames}`,
    ),
    samples: 5,
  }];
}
