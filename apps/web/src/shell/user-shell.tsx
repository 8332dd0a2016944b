import {
  IconActivity,
  IconApps,
  IconBeach,
  IconBell,
  IconChartBar,
  IconInbox,
  IconMailDown,
  IconMessages,
  IconPlayerPlay,
  IconPlug,
  IconPuzzle,
  IconShieldCheck,
  IconSitemap,
  IconSparkles,
  IconUsers,
  IconWebhook,
} from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { BrokenBanner } from '../connectors/broken-banner.js';
import { useSession } from '../session/session.js';
import { AccountMenu } from './account-menu.js';
import { CompanyMenu } from './company-menu.js';
import { type LinkGroup, Navigation } from './navigation.js';
import { HeldBanner } from './held-banner.js';
import { SetupBanner } from './setup-banner.js';
import { Shell } from './shell.js';
import { UnreadCount } from '../queue/counts.js';

const FOR_EVERYONE: LinkGroup = {
  links: [
    { to: '/', label: 'Queue', icon: IconInbox, also: ['/decisions'] },
    { to: '/notifications', label: 'Notifications', icon: IconBell, badge: <UnreadCount /> },
    { to: '/runs', label: 'Runs', icon: IconActivity },
    { to: '/start', label: 'Start a run', icon: IconPlayerPlay },
    { to: '/chat', label: 'Chat', icon: IconMessages },
    { to: '/away', label: 'Away', icon: IconBeach },
  ],
};

const FOR_ADMINS: LinkGroup[] = [
  {
    title: 'Company',
    links: [
      { to: '/dashboard', label: 'Dashboard', icon: IconChartBar },
      { to: '/plugins', label: 'Plugins', icon: IconPuzzle, also: ['/installations'] },
      { to: '/drafts', label: 'Drafts', icon: IconSitemap },
      { to: '/people', label: 'People', icon: IconUsers },
      { to: '/received', label: 'Received', icon: IconMailDown },
      { to: '/audit', label: 'Audit log', icon: IconShieldCheck },
    ],
  },
  {
    title: 'Connections',
    links: [
      { to: '/connectors', label: 'Connectors', icon: IconApps },
      { to: '/models', label: 'Models', icon: IconSparkles },
      { to: '/mcp-servers', label: 'MCP servers', icon: IconPlug },
      { to: '/subscriptions', label: 'Subscriptions', icon: IconWebhook },
    ],
  },
];

export function UserShell(): ReactNode {
  const { company, isAdmin, is_held: isHeld } = useSession();
  const sidebar = (
    <>
      <CompanyMenu />
      <Navigation groups={[FOR_EVERYONE, ...(isAdmin ? FOR_ADMINS : [])]} />
      <AccountMenu />
    </>
  );
  const forAdmins = (
    <>
      <SetupBanner />
      <BrokenBanner />
    </>
  );
  const banner = isHeld ? <HeldBanner /> : isAdmin && forAdmins;
  return <Shell name={company.name} sidebar={sidebar} banner={banner} />;
}
