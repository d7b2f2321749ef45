import { STATUS_CODES } from 'node:http';
import type { ActionContext, Link } from './ActionContext.js';
import { describeError } from './describeError.js';

function wayBack(context: ActionContext): Link {
  const { t, urls, request } = context;
  const list = context.listLink();
  if (list && list.url !== request.url) return { label: t('Back to the list'), url: list.url };
  return { label: t('Back to the tables'), url: urls.to('/') };
}

/** An error page, or RFC 9457 problem details under /api. A `bare` page names no table, for those not let in. */
export async function answerError(
  context: ActionContext,
  error: unknown,
  { bare }: { bare: boolean },
): Promise<string> {
  const { t, request, reply } = context;
  const problem = describeError(error);
  const { status } = problem;
  const detail = t(problem.detail);
  const advice = problem.advice ? t(problem.advice) : undefined;
  if (status >= 500) request.log[status === 500 ? 'error' : 'warn']({ err: error }, 'A request failed');
  if (status === 503) reply.header('retry-after', '5');
  for (const header of ['content-type', 'content-disposition', 'content-length']) reply.removeHeader(header);

  if (context.isApi) {
    const title = STATUS_CODES[status];
    const errors = problem.fields?.map(({ property, message }) => ({ property, detail: t(message) }));
    return context.json(
      { type: 'about:blank', title, status, detail, advice, errors },
      status,
      'application/problem+json',
    );
  }
  try {
    const back = bare ? { label: t('Try again'), url: context.urls.to('/') } : wayBack(context);
    return await context.render('pages/error', { title: t(problem.title), status, detail, advice, back, bare }, status);
  } catch (failure) {
    // A project's own layout may be what is broken.
    request.log.error({ err: failure }, 'The error page failed');
    reply.code(status).type('text/plain; charset=utf-8');
    return detail;
  }
}
