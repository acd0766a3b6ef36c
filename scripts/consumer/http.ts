import type { Multi, Uni } from 'mutiny-ts';
import { HttpClient, HttpError } from 'mutiny-ts/http';
import type { ServerSentEvent, StandardSchema } from 'mutiny-ts/http';

declare const User: StandardSchema<{ id: number }>;

// Exported with no annotation, so that the user's own declarations must be able to name each type.
export const api = new HttpClient({ baseUrl: new URL('http://127.0.0.1'), headers: new Headers(), fetch });
export const request = api.put('/users/:id', { params: { id: 7 }, body: new FormData(), signal: AbortSignal.abort() });
export const user = request.asJson(User);
export const feed = api.get('/feed', { redirect: 'error' }).asEvents();
export const type = user.onFailure(HttpError).recoverWithItem(({ headers }) => headers.get('content-type'));

export const response: Uni<Response> = request.asResponse();
export const events: Multi<ServerSentEvent> = feed;
// @ts-expect-error: this would compile if the types had decayed to `any`.
export const wrong: Uni<{ id: string }> = user;
// @ts-expect-error: this would compile if the host's `RequestInit` were not found.
api.get('/feed', { redirect: 'never' });
