import { type ComponentType, lazy, type ReactNode } from 'react';
import { Navigate, type RouteObject, useRoutes } from 'react-router';
import { AdminsOnly, SignedIn } from './session/gates.js';
import { NotFound } from './shell/not-found.js';
import { ScreenBoundary } from './shell/screen-boundary.js';
import { UserShell } from './shell/user-shell.js';

/** A screen whose script is loaded when it is first shown. */
function screen<Name extends string>(
  load: () => Promise<Record<NoInfer<Name>, ComponentType>>,
  name: Name,
): ReactNode {
  const Screen = lazy<ComponentType>(async () => ({ default: (await load())[name] }));
  return <Screen />;
}

// One element for both paths, so that the list stays as it is while decisions are opened.
const queue = screen(() => import('./queue/queue-page.js'), 'QueuePage');

const forEveryone: RouteObject[] = [
  { path: '/', element: queue },
  { path: '/decisions/:id', element: queue },
  {
    path: '/notifications',
    element: screen(() => import('./queue/notifications-page.js'), 'NotificationsPage'),
  },
  { path: '/away', element: screen(() => import('./queue/away-page.js'), 'AwayPage') },
  { path: '/runs', element: screen(() => import('./runs/runs-page.js'), 'RunsPage') },
  { path: '/runs/:id', element: screen(() => import('./runs/run-page.js'), 'RunPage') },
  { path: '/start', element: screen(() => import('./start/start-page.js'), 'StartPage') },
  {
    path: '/start/:id',
    element: screen(() => import('./start/start-form-page.js'), 'StartFormPage'),
  },
  { path: '/chat/:id?', element: screen(() => import('./chat/chat-page.js'), 'ChatPage') },
  { path: '/account', element: screen(() => import('./account/account-page.js'), 'AccountPage') },
  { path: '*', element: <NotFound /> },
];

const forAdmins: RouteObject[] = [
  {
    path: '/dashboard',
    element: screen(() => import('./dashboard/dashboard-page.js'), 'DashboardPage'),
  },
  { path: '/plugins', element: screen(() => import('./plugins/plugins-page.js'), 'PluginsPage') },
  { path: '/plugins/:id', element: screen(() => import('./plugins/plugin-page.js'), 'PluginPage') },
  {
    path: '/plugins/:id/install',
    element: screen(() => import('./plugins/install-page.js'), 'InstallPage'),
  },
  {
    path: '/installations/:id',
    element: screen(() => import('./installations/installation-page.js'), 'InstallationPage'),
  },
  {
    path: '/installations/:id/upgrade',
    element: screen(() => import('./installations/upgrade-page.js'), 'UpgradePage'),
  },
  { path: '/drafts', element: screen(() => import('./drafts/drafts-page.js'), 'DraftsPage') },
  { path: '/drafts/:id', element: screen(() => import('./canvas/editor-page.js'), 'EditorPage') },
  {
    path: '/drafts/:id/publish',
    element: screen(() => import('./drafts/publish-page.js'), 'PublishPage'),
  },
  { path: '/people', element: screen(() => import('./people/people-page.js'), 'PeoplePage') },
  {
    path: '/connectors',
    element: screen(() => import('./connectors/connectors-page.js'), 'ConnectorsPage'),
  },
  { path: '/models', element: screen(() => import('./models/models-page.js'), 'ModelsPage') },
  {
    path: '/mcp-servers',
    element: screen(() => import('./mcp/mcp-servers-page.js'), 'McpServersPage'),
  },
  {
    path: '/subscriptions',
    element: screen(() => import('./subscriptions/subscriptions-page.js'), 'SubscriptionsPage'),
  },
  {
    path: '/subscriptions/:id',
    element: screen(() => import('./subscriptions/subscription-page.js'), 'SubscriptionPage'),
  },
  {
    path: '/received',
    element: screen(() => import('./received/received-page.js'), 'ReceivedPage'),
  },
  { path: '/audit', element: screen(() => import('./audit/audit-page.js'), 'AuditPage') },
];

const forTheOperator: RouteObject[] = [
  { index: true, element: <Navigate to="companies" replace /> },
  {
    path: 'companies',
    element: screen(() => import('./operator/companies-page.js'), 'CompaniesPage'),
  },
  {
    path: 'companies/:id',
    element: screen(() => import('./operator/company-page.js'), 'CompanyPage'),
  },
  { path: 'mail', element: screen(() => import('./operator/kept-mail-page.js'), 'KeptMailPage') },
];

const routes: RouteObject[] = [
  { path: '/sign-in', element: screen(() => import('./sign-in/sign-in-page.js'), 'SignInPage') },
  {
    path: '/forgot-password',
    element: screen(() => import('./sign-in/forgot-password-page.js'), 'ForgotPasswordPage'),
  },
  {
    path: '/set-password',
    element: screen(() => import('./sign-in/set-password-page.js'), 'SetPasswordPage'),
  },
  {
    path: '/operator/sign-in',
    element: screen(() => import('./sign-in/operator-sign-in-page.js'), 'OperatorSignInPage'),
  },
  {
    path: '/operator',
    element: screen(() => import('./operator/operator-shell.js'), 'OperatorShell'),
    children: forTheOperator,
  },
  {
    element: (
      <SignedIn>
        <UserShell />
      </SignedIn>
    ),
    children: [...forEveryone, { element: <AdminsOnly />, children: forAdmins }],
  },
];

export function AppRoutes(): ReactNode {
  return <ScreenBoundary>{useRoutes(routes)}</ScreenBoundary>;
}
