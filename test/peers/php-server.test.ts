import { closeClient, SoapFault } from "../../src/runtime/index.js";
import { loadContract } from "../../src/contract/load.js";
import { contractClient } from "../../src/toolbox/run.js";
import { describePhp, startPhp } from "../support/php.js";

describePhp("rpc/encoded against PHP's SoapServer", () => {
  let php, contract;
  beforeAll(async () => {
    php = await startPhp("library.php");
    ({ contract } = await loadContract("fixtures/encoded/library.wsdl"));
  });
  afterAll(() => php.close());

  describe.each(["Library11", "Library12"])("%s", (port) => {
    let library;
    beforeAll(() => {
      library = contractClient(contract, port, {
        endpoint: php.url,
        validate: true,
      });
    });
    afterAll(() => closeClient(library));

    const author = { name: " Zoë \u{1F4DA} ", mentor: null };
    const books = [
      {
        id: 9007199254740993n,
        title: null,
        price: "0.10000000000000000001",
        author,
      },
      null,
      { id: 2n, title: "", price: "5", author },
    ];

    test("PHP reads structs, nulls and a shared reference", async () => {
      const { text } = await library.inspectBooks({ books });
      expect(JSON.parse(text)).toEqual({
        ids: ["9007199254740993", null, "2"],
        title: null,
        sameAuthor: true,
      });
    });

    test("they come back unchanged, and still shared", async () => {
      const result = await library.echoBooks({ books });
      expect(result).toEqual({ books });
      expect(result.books[2].author).toBe(result.books[0].author);
    });

    test("an empty array and a null part stay what they are", async () => {
      expect(await library.echoBooks({ books: [] })).toEqual({ books: [] });
      expect(await library.echoBooks({ books: null })).toEqual({ books: null });
    });

    test("a cycle that PHP makes is a cycle", async () => {
      const { books } = await library.booksBy({ text: "Ada" });
      expect(books.map((book) => book.id)).toEqual([1n, 2n]);
      expect(books[1].author).toBe(books[0].author);
      expect(books[0].author.mentor).toBe(books[0].author);
    });

    test("arrays of arrays, and arrays of two dimensions", async () => {
      const rows = [[1, 2], [], [null, 3]];
      expect(await library.echoRows({ rows })).toEqual({ rows });
      const table = [
        [1, 2, 3],
        [4, 5, 6],
      ];
      expect(await library.echoTable({ table })).toEqual({ table });
    });

    test("an Apache Map goes both ways", async () => {
      const text = '{"count":3,"tags":["a","b"],"none":null}';
      const { any } = await library.fromJson({ text });
      const string = ($value) => ({ $type: "xs:string", $value });
      expect(any.item).toEqual([
        { key: string("count"), value: { $type: "xs:int", $value: 3 } },
        {
          key: string("tags"),
          value: { $type: "ArrayType", $value: [string("a"), string("b")] },
        },
        { key: string("none"), value: null },
      ]);
      expect(await library.toJson({ any })).toEqual({ text });
    });

    test("a declared fault has a typed detail", async () => {
      const fault = await library
        .booksBy({ text: "nobody" })
        .catch((error) => error);
      expect(fault).toBeInstanceOf(SoapFault);
      expect(fault).toMatchObject({
        reason: "no such author",
        detail: { name: "nobody" },
      });
    });
  });
});
