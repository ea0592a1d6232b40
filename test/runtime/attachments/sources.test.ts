import fs from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import {
  DataHandler,
  dataFromProducer,
  dataFromUrl,
  mtom,
} from "../../../src/runtime/index.js";
import { dataFromFile, saveToFile } from "../../../src/runtime/node.js";
import { temporaryFolder } from "../../support/workspace.js";
import { bare, client, digest, MiB, noise, vault } from "./vault.js";

const features = [mtom()];

describe("files", () => {
  const folder = temporaryFolder({ "old.txt": "old", "grows.txt": "a" });
  const at = (name) => join(folder, name);

  test("go there and back, with their name", async () => {
    fs.writeFileSync(at("größe.bin"), noise(3 * MiB));
    const data = dataFromFile(at("größe.bin"), { contentType: "a/b" });
    expect(data.size).toBe(3 * MiB);
    const sender = client((await vault()).url, { features });
    const [file] = (await sender.echo({ file: [data] })).file;
    await saveToFile(file, at("copy.bin"));
    expect(file).toMatchObject({ name: "größe.bin", contentType: "a/b" });
    expect(await digest(dataFromFile(at("copy.bin")))).toBe(await digest(data));
  });

  test("that are missing, or change their size, are errors", async () => {
    expect(() => dataFromFile(at("none"))).toThrow(/Cannot read .*none/);
    const data = dataFromFile(at("grows.txt"));
    fs.appendFileSync(at("grows.txt"), "b");
    await expect(data.bytes()).rejects.toThrow("its size is 1");
  });

  test("are saved through symbolic links, and keep their mode", async () => {
    const save = (name) => saveToFile(DataHandler.from(name), at(name));
    fs.mkdirSync(at("deep/er"), { recursive: true });
    fs.writeFileSync(at("deep/shared"), "old");
    fs.chmodSync(at("deep/shared"), 0o666);
    const links = {
      link: "deep/shared",
      short: "deep/er",
      dangling: "short/../next",
      "deep/next": at("deep/new"),
      circle: "circle",
    };
    for (const [name, target] of Object.entries(links))
      fs.symlinkSync(target, at(name));
    await save("link");
    await save("dangling");
    await expect(save("circle")).rejects.toThrow("lead in a circle");
    expect(fs.readFileSync(at("deep/shared"), "utf8")).toBe("link");
    expect(fs.statSync(at("deep/shared")).mode & 0o777).toBe(0o666);
    expect(fs.readFileSync(at("deep/new"), "utf8")).toBe("dangling");
    for (const [name, target] of Object.entries(links))
      expect(fs.readlinkSync(at(name))).toBe(target);
  });

  test("stay as they were if saving fails", async () => {
    const before = fs.readdirSync(folder);
    const data = DataHandler.from(async function* () {
      yield noise(MiB);
      throw new Error("cut");
    });
    await expect(saveToFile(data, at("old.txt"))).rejects.toThrow("cut");
    await expect(saveToFile(data, at("none/a"))).rejects.toThrow();
    expect(fs.readFileSync(at("old.txt"), "utf8")).toBe("old");
    expect(fs.readdirSync(folder)).toEqual(before);
  });
});

describe("a URL", () => {
  test("is fetched as it is sent, and gives its type", async () => {
    const { url } = await bare((request, response) =>
      response.setHeader("Content-Type", "a/b").end(request.headers["x-say"]),
    );
    const data = dataFromUrl(url, { init: { headers: { "X-Say": "hello" } } });
    const sender = client((await vault()).url, { features });
    const [file] = (await sender.echo({ file: [data] })).file;
    expect(await file.text()).toBe("hello");
    expect(file.contentType).toBe("a/b");
  });

  test("that fails is an error without its query", async () => {
    const { url } = await bare((_, response) => response.writeHead(404).end());
    await expect(dataFromUrl(`${url}?key=secret`).bytes()).rejects.toThrow(
      `${url} answered HTTP 404`,
    );
    expect(() => dataFromUrl("file:///a")).toThrow("dataFromFile");
  });
});

describe("a producer", () => {
  test("writes as fast as it is read, may reuse its buffer, and hears a cancel", async () => {
    let written = 0;
    let stopped = false;
    const data = dataFromProducer(async (out) => {
      const [writer, buffer] = [out.getWriter(), new Uint8Array(1)];
      try {
        while (written < 1000) await writer.write(buffer.fill(++written));
      } catch {
        stopped = true;
      }
    });
    const reader = data.stream().getReader();
    const { value } = await reader.read();
    await reader.read();
    await setTimeout(30);
    expect([value[0], written < 6]).toEqual([1, true]);
    await reader.cancel();
    await setTimeout(30);
    expect(stopped).toBe(true);
  });

  test("loses nothing, whether it pipes or does not wait", async () => {
    const piped = dataFromProducer((out) =>
      new Blob(["a", "b"]).stream().pipeTo(out),
    );
    const hasty = dataFromProducer(async (out) => {
      const writer = out.getWriter();
      for (const text of "ab") void writer.write(Buffer.from(text));
    });
    const closing = dataFromProducer(async (out) => {
      const writer = out.getWriter();
      for (const text of "ab") void writer.write(Buffer.from(text));
      void writer.close();
    });
    for (const data of [piped, hasty, closing, piped])
      expect(await data.text()).toBe("ab");
  });

  test("that fails after closing its stream still fails", async () => {
    const data = dataFromProducer(async (out) => {
      await new Blob(["a"]).stream().pipeTo(out);
      throw new Error("late");
    });
    await expect(data.text()).rejects.toThrow("late");
  });
});
