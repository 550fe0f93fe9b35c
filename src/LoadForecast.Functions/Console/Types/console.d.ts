// The types that the scripts' comments name. `openapi.d.ts` is generated from the API's description when they are checked.
import type Plot from "uplot";
import type { components, operations, paths } from "./openapi.js";

type Method = "get" | "post" | "put" | "patch" | "delete";
type Json<Message> = Message extends { content: { "application/json": infer Body } } ? Body : never;
type Texts<Named> = { [Name in keyof Named]: string | number | boolean | null | undefined };
type Part<Owner, Name> = Name extends keyof Owner
  ? [NonNullable<Owner[Name]>] extends [never]
    ? {}
    : NonNullable<Owner[Name]>
  : {};

declare global {
  type PlotOptions = Plot.Options;

  /** One of the API's named types. */
  type Api<Name extends keyof components["schemas"]> = components["schemas"][Name];
  type Operation = keyof operations;
  type PathOf<M extends Method> = { [P in keyof paths]: paths[P] extends Record<M, object> ? P : never }[keyof paths];

  /** The parameters of a route's path and query. Forms give their values as text, so only the names are checked. */
  type ParametersOf<P extends keyof paths, M extends Method> = paths[P][M] extends { parameters: infer All }
    ? Texts<Part<All, "path">> & Texts<Part<All, "query">>
    : never;
  type BodyOf<P extends keyof paths, M extends Method> = Json<Part<paths[P][M], "requestBody">> | undefined;
  type AnswerOf<P extends keyof paths, M extends Method> = paths[P][M] extends infer Route
    ? Route extends { responses: infer All }
      ? Json<All[keyof All & (M extends "get" ? 200 : 200 | 201 | 202)]>
      : never
    : never;
  type ItemOf<P extends keyof paths> = AnswerOf<P, "get"> extends { items: (infer Item)[] } ? Item : never;

  type Child = Node | string | number | false | null | undefined | Child[];
  type Attributes = Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>;
  type ElementOf<Selector> = Selector extends `${infer Tag}.${string}`
    ? ElementOf<Tag>
    : Selector extends keyof HTMLElementTagNameMap
      ? HTMLElementTagNameMap[Selector]
      : HTMLElement;

  /** A heading, the cell of a row, and the cells' class. */
  type Column<Row> = [string, (row: Row) => Child, string?];

  /** A value of a list box, alone or with its text. */
  type Choice = string | [string | number, string];

  /** What a form's named fields hold. */
  type Values = Record<string, string>;

  type Span = { start: string; end: string };

  /** The meter or the group that a page is about. `origin` is where its readings end. */
  type Subject = { kind: "meters" | "groups"; id: string; zone: string; origin: string | null };
}
