import { expectTypeOf } from 'expect-type';
import * as v from 'valibot';
import { z } from 'zod';
import type { Multi, Uni } from 'mutiny-ts';
import { HttpClient } from 'mutiny-ts/http';
import type { ServerSentEvent } from 'mutiny-ts/http';

// Checked by the compiler, never run.

const request = new HttpClient().get('/');

expectTypeOf(request.asJson(z.object({ id: z.string().transform(Number) }))).toEqualTypeOf<Uni<{ id: number }>>();
expectTypeOf(request.asJson(v.object({ id: v.pipe(v.string(), v.transform(Number)) }))).toEqualTypeOf<
  Uni<{ id: number }>
>();
expectTypeOf(request.asJson(v.arrayAsync(v.string()))).toEqualTypeOf<Uni<string[]>>();
expectTypeOf(request.asJson()).toEqualTypeOf<Uni<unknown>>();
expectTypeOf(request.discardBody()).toEqualTypeOf<Uni<void>>();
expectTypeOf(request.asResponse()).toEqualTypeOf<Uni<Response>>();
expectTypeOf(request.asEvents()).toEqualTypeOf<Multi<ServerSentEvent>>();

// @ts-expect-error A function is no schema.
request.asJson(Number);
